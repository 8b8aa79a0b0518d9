from branchfold.core.study import Settings
from tests.examples import saved
from tests.run_off.planted import snapshots


def test_the_indiana_sample_opens_solved_and_is_reused(screen, studies):
    screen.open().press("Open the Indiana sample").see("of 275 branches")
    screen.go("efficiency").see("branches are efficient").go("overview").press("Open the Qom sample")
    screen.go("overview").press("Open the Indiana sample").see("of 275 branches")
    assert sorted(info.name for info in studies.all()) == ["Indiana sample (synthetic)", "Qom sample"]


def test_a_measured_run_off_curve_is_adopted(screen, home):
    earlier, later = snapshots(towns=30)
    screen.open("model").press("Open the Indiana sample").fill("Measure run-off", True)
    screen.upload("Earlier branches", "a.csv", later).upload("Later branches", "b.csv", earlier)
    screen.see("No branch closed")
    screen.upload("Earlier branches", "2023.csv", earlier).upload("Later branches", "2024.csv", later)
    screen.see("Over 30 closures").press("Use this curve")
    curve = saved(home, "settings", Settings).valuation.run_off
    assert (curve.near, curve.far) == (0.15, 0.5) and "“2023.csv” and “2024.csv”" in curve.source
    assert screen.find("button", "This curve is in use").disabled
