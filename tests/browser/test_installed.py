"""The wheel, installed elsewhere and run from an empty folder; and a clone that is not installed."""

from tests.browser.driver import Server
from tests.conftest import clone


def test_the_wheel_serves_the_sample(wheel_site, bare_python, tmp_path, new_tab):
    (elsewhere := tmp_path / "elsewhere").mkdir()
    command = [bare_python, str(wheel_site / "bin" / "branchfold")]
    with Server(tmp_path / "home", {"PYTHONPATH": str(wheel_site)}, command=command, cwd=elsewhere) as server:
        tab = new_tab(server).open().press("Open the Qom sample").see("Closing 45 of 77 branches")
        assert len(tab.markers()) == 77
        assert b"Closing 45 of 77" in tab.press("Export").download("Briefing")
        tab.page.keyboard.press("Escape")
        tab.click_marker(0).press("What if it").see("and plan again")  # solved in a worker
    assert list(elsewhere.iterdir()) == []


def test_streamlit_runs_a_clone_that_is_not_installed(bare_python, tmp_path, new_tab):
    server = Server(tmp_path / "home", {"PYTHONPATH": ""}, cwd=clone(tmp_path / "any name"))
    # -P keeps the current folder off the path, as the `streamlit` script does.
    server._command = [bare_python, "-P", "-m", "streamlit", "run", "app.py", f"--server.port={server.port}"]
    with server:
        tab = new_tab(server).open("location")  # a deep link is the server's first request
        tab.press("Open the sample").see("9,660")  # solved in a worker
