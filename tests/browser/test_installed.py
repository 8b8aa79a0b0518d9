"""The wheel, installed elsewhere and run from an empty folder."""

import shutil
import subprocess
import sys

from tests.browser.driver import ROOT, Server


def test_the_wheel_holds_every_file_and_serves_the_sample(tmp_path, new_tab):
    source, site, elsewhere = tmp_path / "source", tmp_path / "site", tmp_path / "elsewhere"
    unwanted = shutil.ignore_patterns(".git", ".venv", ".*_cache", "build", "*.egg-info", "__pycache__")
    shutil.copytree(ROOT, source, ignore=unwanted)
    (source / ".streamlit" / "secrets.toml").write_text("# must never be shipped")
    install = ["install", "--quiet", "--no-index", "--no-deps", "--no-build-isolation", "--target", site]
    subprocess.run([sys.executable, "-m", "pip", *install, source], check=True)
    needed = [
        path.relative_to(source)
        for folder in ("core", "pages", "data")
        for path in (source / folder).rglob("*.*")
    ]
    assert [path for path in needed if not (site / "branchfold" / path).exists()] == []
    assert not (site / "branchfold" / ".streamlit" / "secrets.toml").exists()

    shutil.rmtree(source)
    elsewhere.mkdir()
    command = [sys.executable, str(site / "bin" / "branchfold")]
    with Server(tmp_path / "home", {"PYTHONPATH": str(site)}, command=command, cwd=elsewhere) as server:
        tab = new_tab(server).open().press("Open the Qom sample").see("Closing 45 of 77 branches")
        assert len(tab.markers()) == 77
        assert b"Closing 45 of 77" in tab.press("Export").download("Briefing")
        tab.page.keyboard.press("Escape")
        tab.click_marker(0).press("What if it").see("and plan again")  # solved in a worker
    assert list(elsewhere.iterdir()) == []
