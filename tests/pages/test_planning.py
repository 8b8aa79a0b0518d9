from branchfold.core.merger import PlanFront
from branchfold.core.store.encoding import RESULT, SETTINGS
from branchfold.core.study import Settings
from tests import examples
from tests.examples import saved


def test_assumptions_are_shown_saved_and_outdate_the_plan(screen, home, reference):
    content = (reference / "merger" / "fdic_sod_2018_richmond.csv").read_bytes()
    screen.open("data").upload("Branch file", "sod.csv", content)
    screen.pick("Merging banks", ["SunTrust Bank", "Branch Banking and Trust Company"])
    screen.press("Use these banks").press("Next: set the rules").fill("Number of points", 2)
    screen.press("Find the plans").see("Staff is assumed").go("model")
    screen.fill("Cost to close a branch", 90000).see("Closure cost is assumed: 90,000 a branch")
    screen.select("What is the question?", "cost")
    screen.fill("Add the margin lost on deposits", True).see("includes lost margin")
    assumptions = saved(home, SETTINGS, Settings).assumptions
    assert (assumptions.closure_cost, assumptions.deposits_lost) == (90000, 0.1)
    screen.go("trade_off").see("stale")


def test_a_clash_is_mended_with_one_click_and_the_rule_can_be_dropped(screen, home):
    examples.study_of(home, examples.network())
    screen.open("model").fill("Budget", 10)
    screen.press("Find the plans").see("No plan satisfies these rules together")
    screen.press("Try a budget of at least").see("Closing 2 of 6 branches")
    assert (
        saved(home, SETTINGS, Settings).rules.budget == saved(home, RESULT + "front", PlanFront).plans[0].cost
    )
    screen.go("model").fill("Budget", None)
    assert saved(home, SETTINGS, Settings).rules.budget is None


def test_two_tabs_never_overwrite_each_other_silently(new_screen, home):
    examples.stored_study(home, examples.proposal())
    one, other = (new_screen().open("model") for _ in range(2))
    one.fill("Minimum spacing (m)", 600).see("At 600 m")
    other.fill("Branch tolerance", 0.5).see("changed in another tab, so your last change was not saved")
    other.see("At 600 m")
    rules = saved(home, SETTINGS, Settings).rules
    assert (rules.min_spacing, rules.branch_tolerance) == (600, 0.2)


def test_a_field_changed_from_elsewhere_is_a_new_field_that_starts_at_its_value(new_screen, home):
    """A slow browser sends an old field's value again, and misses any value but a new field's default."""
    examples.study_of(home, examples.network())
    one, other = (new_screen().open("model") for _ in range(2))
    old = other.find("number_input", "Minimum spacing").proto
    one.fill("Minimum spacing", 600)
    new = other.run().find("number_input", "Minimum spacing").proto
    assert (old.default, new.default) == (500, 600) and new.id != old.id


def test_the_spacing_sweep_and_the_robustness_test_answer(screen, home):
    examples.study_of(home, examples.network())
    screen.open("sensitivity").select("Analysis", "Spacing sweep").fill("Spacings to try", 3)
    screen.press("Sweep the spacing").see("At 1 km the cheapest")
    assert screen.table("spacing.csv")["Spacing (m)"].tolist() == [0, 500, 1000]
    screen.select("Analysis", "Robustness").fill("Runs", 4).press("Test the robustness").see("In 4 runs")
    assert len(screen.markers()) == 6
