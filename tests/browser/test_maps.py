"""The map itself, mostly as the page that a briefing embeds, which needs no server."""

import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from branchfold.core.atlas import Box
from branchfold.core.figures.maps import DEFAULT_TILES, MapView, Marker, MarketSymbol, markers, markets


@pytest.fixture
def show(browser):
    page, faults = browser.new_page(viewport={"width": 640, "height": 400}), []
    page.on("pageerror", lambda error: faults.append(error))

    def shown(view, tiles=None):
        whole = view.folium_map(tiles)
        page.goto("about:blank")
        page.set_content(whole.get_root().render())
        page.wait_for_function("branchfold.shown().drawn")
        return page

    yield shown
    page.close()
    assert faults == []


def view_of(places, *layers):
    dots = [Marker(*place, "#0072b2", tooltip=[f"<b>{row}</b>"], row=row) for row, place in enumerate(places)]
    return MapView(*np.transpose(places), [markers(dots), *layers])


def symbols(page, shape):
    return [one for one in page.evaluate("branchfold.shown().symbols") if one["shape"] == shape]


def test_branches_across_180_are_framed_together_and_each_of_a_stack_can_be_pointed_at(show):
    page = show(view_of([(-16.43, 179.36), (-16.78, 179.33), *[(-16.8, -179.98)] * 3]))
    dots = symbols(page, "dot")
    assert len(dots) == 5 and dots[2]["x"] - dots[0]["x"] > 200
    assert "Labasa" in page.evaluate("branchfold.shown().names")
    assert "Fiji" in page.locator(".locator").inner_text()
    for dot in dots:
        page.mouse.move(dot["x"], dot["y"])
        assert page.locator(".leaflet-tooltip").last.inner_text() == f"<b>{dot['row']}</b>"


def test_a_stray_branch_is_pointed_to_and_not_framed(show):
    page = show(view_of([*((37.5 + n / 100, -77.5 + n / 100) for n in range(9)), (61.2, -149.9)]))
    assert len(symbols(page, "dot")) == 9
    (arrow,) = symbols(page, "pointer")
    assert arrow["lines"] == ["1 far away: click to see", "<b>9</b>"] and arrow["x"] < 320
    page.mouse.click(arrow["x"], arrow["y"])
    page.wait_for_function("branchfold.shown().symbols.some(one => one.row === 9)")


def test_markets_give_way_to_branches_when_one_is_clicked_or_chosen(show):
    places = [(33.75, -84.39), (37.54, -77.44), (25.77, -80.2)]
    pies = [MarketSymbol(*place, 10, 3, 0, f"M{n} −3", [f"M{n}"], f"M{n}") for n, place in enumerate(places)]
    view = view_of(places, markets(pies, "Key"))
    page = show(view)
    assert {"M0 −3", "M1 −3", "ALABAMA"} <= set(page.evaluate("branchfold.shown().names"))
    assert not symbols(page, "dot")
    richmond = next(one for one in symbols(page, "market") if one["name"] == "M1")
    page.mouse.click(richmond["x"], richmond["y"])
    page.wait_for_function("branchfold.shown().symbols.map(one => one.row).join() === '1'")
    chosen = show(replace(view, focus=Box(25, -81, 26.5, -80)))
    assert [one["row"] for one in symbols(chosen, "dot")] == [2]


def test_openstreetmap_gets_its_link_and_a_referrer_and_the_map_stands_without_it(show):
    page = show(view_of([(34.64, 50.88)]))
    page.route("https://tile.openstreetmap.org/**", lambda route: route.abort())
    show(view_of([(34.6, 50.85), (34.68, 50.9)]), DEFAULT_TILES)
    assert page.get_by_role("link", name="OpenStreetMap").get_attribute("href").endswith("/copyright")
    assert page.locator("img.leaflet-tile").first.get_attribute("referrerpolicy").startswith("strict-origin")
    assert "Qom" in page.evaluate("branchfold.shown().names")


def test_a_manager_clicks_their_market_and_its_link_leads_back(server, new_tab):
    tab = new_tab(server).open().press("Open the Indiana sample").see("Most closures")
    largest = symbols(tab.map(), "market")[-1]
    tab.map().locator(".leaflet-container").click(position={"x": largest["x"], "y": largest["y"]})
    tab.see(f"In {largest['name']}, closing")
    link = tab.page.url.removeprefix(f"{server.url}/")
    tab.page.close()

    tab = new_tab(server).open(link).see(f"In {largest['name']}, closing")
    closures = pd.read_csv(io.BytesIO(tab.download("Download CSV")))
    assert largest["lines"][1].startswith(f"{len(closures)} of")
    assert {one["lines"][0] for one in symbols(tab.map(), "cross")} >= set(closures["Branch"])
    tab.press("Back to the whole plan").see("Most closures")
    tab.map().wait_for_function("branchfold.shown().symbols.some(one => one.shape === 'market')")
