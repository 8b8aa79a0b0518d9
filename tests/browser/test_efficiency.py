import numpy as np

from branchfold.core import samples
from branchfold.core.dea import score
from branchfold.core.intake import load_network
from branchfold.core.store.encoding import SETTINGS
from branchfold.core.study import Settings
from tests.examples import study_of


def test_any_branch_can_be_questioned_from_the_map_the_table_or_the_chart(tab, saved):
    study = study_of(tab.server.home, network := samples.qom())
    tab.open(f"efficiency?study={study}").press("Score branches").see("Its target is a mix")
    scores = score(network.branches, saved(SETTINGS, Settings).dea)
    assert sum(marker["shape"] == "diamond" for marker in tab.markers()) == scores.on_frontier.sum()

    def explains(row):
        tab.see(f"{network.labels[row]} scores {scores.scores[row]:.3f}")

    northmost = int(network.branches["lat"].argmax())
    tab.click_marker(northmost)
    explains(northmost)
    best, second = np.argsort(scores.scores)[::-1][:2]
    tab.main.get_by_test_id("stDataFrame").first.click(position={"x": 200, "y": 88})
    explains(second)
    bars = [bar.bounding_box() for bar in tab.main.locator(".barlayer .point").all()]
    first = min(bars, key=lambda box: box["x"])
    tab.page.mouse.move(first["x"] + first["width"] / 2, first["y"] + first["height"] - 10)
    tab.page.wait_for_selector(".hovertext")
    tab.page.mouse.down()
    tab.page.mouse.up()
    explains(best)
    tab.click("Frontier").see("these measures alone")


def test_names_are_shown_literally(tab, reference):
    network = load_network(reference / "uploads" / "same_markup_in_names.csv")
    tab.open(f"efficiency?study={study_of(tab.server.home, network)}")
    tab.select("Outputs", "Capacity").press("Score branches").see("Its target is a mix")
    assert {marker["lines"][0] for marker in tab.markers() if marker["lines"]} == set(network.labels)
    for row in (0, 4, 2):
        name = network.labels[row]
        tab.click_marker(row).see("ranks")
        tab.main.locator(".annotation-text").get_by_text(name, exact=True).wait_for()
        assert f"{name} scores" in tab.settle().text()
    assert tab.main.locator("img").count() == 0
