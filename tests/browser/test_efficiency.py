import io

import numpy as np
import pandas as pd
import pytest

from core.dea import score
from core.intake import load_network
from core.network import Network
from core.store import Database, Studies
from core.store.encoding import NETWORK, SETTINGS, decode, encode
from core.study import Settings
from tests.browser.driver import ROOT


@pytest.fixture
def open_page(tab):
    """Open the page on a network. Returns a function that reads the settings which the server has saved."""

    def opened(network):
        studies = Studies(Database(tab.server.home))
        study = studies.create("Test", {NETWORK: encode(network), SETTINGS: encode(Settings())})
        tab.open(f"efficiency?study={study}").see("Score branches")
        return lambda: decode(studies.read(study, SETTINGS), Settings)

    return opened


def view(tab, name, words):
    tab.page.get_by_role("tab", name=name).click()
    return tab.see(words)


def test_scoring_sets_the_weights_and_any_branch_can_be_questioned(tab, open_page):
    network = load_network(ROOT / "data" / "qom_77.csv")
    saved = open_page(network)
    assert saved() == Settings()
    tab.press("Score branches").see("Its target is a mix")
    assert saved().weighting == "dea"
    scores = score(network.branches, saved().dea)
    assert f"{scores.on_frontier.sum()} of 77 branches are efficient" in tab.text()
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

    view(tab, "Frontier", "these measures alone")
    view(tab, "Brands", "looks good only beside")
    view(tab, "Savings", "An upper bound")
    view(tab, "Peers", "These set most targets")
    view(tab, "Scale", "size costs nothing")
    view(tab, "All figures", "Download CSV")
    figures = pd.read_csv(io.BytesIO(tab.download("Download CSV")), index_col="Id")
    assert figures["Score"][list(scores.ids)].tolist() == pytest.approx(scores.scores)
    tab.click("Equal weights")
    assert saved().weighting == "equal" and saved().dea.ready


@pytest.mark.slow
def test_bad_restrictions_a_missing_cell_and_a_head_office_are_each_put_right(tab, open_page):
    random = np.random.default_rng(0)
    table = pd.DataFrame({"branch_id": [f"B{row}" for row in range(30)], "brand": "North", "lon": 0.0})
    table = table.assign(
        lat=random.random(30), staff=random.uniform(5, 15, 30), loans=random.uniform(5e7, 8e7, 30)
    )
    table.loc[0, "loans"], table.loc[1, "staff"] = 33e9, np.nan
    saved = open_page(Network(table))
    tab.select("Inputs", "Staff").click("Model options")
    tab.fill("Weight restrictions", "staff at least 3 x loans\nstaff at most 2 x loans")
    tab.press("Score branches").see("has no value")
    tab.press("Leave out 1 branch").see("contradict each other")
    assert saved() == Settings()
    tab.fill("Weight restrictions", "").press("Score branches").see("Branch “B1” has no value")
    tab.press("Leave out 1 branch").see("crushed by “B0”")
    tab.press("Leave B0 out of the frontier").see("1 of 28 branches is efficient")
    assert saved().dea.left_out == ("B1", "B0")
    assert "crushed" not in tab.text()


@pytest.mark.slow
def test_names_are_shown_literally(tab, open_page, reference):
    network = load_network(reference / "uploads" / "same_markup_in_names.csv")
    open_page(network)
    tab.select("Outputs", "Capacity").press("Score branches").see("Its target is a mix")
    assert {marker["lines"][0] for marker in tab.markers() if marker["lines"]} == set(network.labels)
    for row in (0, 4, 2):
        name = network.labels[row]
        tab.click_marker(row).see("ranks")
        tab.main.locator(".annotation-text").get_by_text(name, exact=True).wait_for()
        assert f"{name} scores" in tab.settle().text()
    assert tab.main.locator("img").count() == 0
