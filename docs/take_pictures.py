"""Follow the tutorial in Chromium, and write the pictures of the README and the tutorial.

Run it from a clone, after `make test`, as `.venv/bin/python -m docs.take_pictures`.
"""

import os
import shutil
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.browser.driver import Server, Tab, launch_chromium

FOLDER = Path(__file__).with_name("pictures")
WIDTH = 1366


def take(tab: Tab, name: str, height: int = 745) -> None:
    file = FOLDER / f"{name}.png"
    tab.page.set_viewport_size({"width": WIDTH, "height": height})
    tab.page.evaluate("document.activeElement.blur()")
    tab.page.mouse.move(WIDTH - 1, height - 1)
    tab.main.evaluate("main => main.scrollTo(0, 0)")
    tab.page.wait_for_timeout(2000)  # maps and charts redraw after the script has ended
    tab.screenshot(file)
    print(file)


def choose(tab: Tab, label: str, option: str) -> None:
    """Unlike `Tab.select`, this presses no Escape, which would empty a box that may be empty."""
    field = tab.page.get_by_role("combobox", name=label).first
    field.click()
    field.fill(option)
    tab.page.get_by_role("option", name=option).first.click()
    tab.settle()


def save_scenario(tab: Tab, name: str) -> None:
    tab.press("Save as scenario").fill("Name", name).press("Save scenario").see("Saved as")


def follow_tutorial(tab: Tab) -> None:
    tab.open().press("Open the Indiana sample").see("of 275 branches saves").map()
    take(tab, "trade-off")

    choose(tab, "Market or town", "Fort Wayne")
    choose(tab, "Why this branch?", "Alder New Haven South")
    tab.see("Alder New Haven South closes").see("What if it stayed open?").map()
    take(tab, "why", 860)
    save_scenario(tab.press("Back to the whole plan"), "First draft")

    tab.go("Impact").click("Competition").see("not legal advice")
    take(tab, "impact", 860)

    tab.go("Model").click("People").fill("Maximum lay-offs", 40).map()
    take(tab, "model", 980)
    save_scenario(tab.press("Find the plans").see("40 are laid off"), "Fewer lay-offs")

    tab.go("Scenarios").see("Key figures").map()
    take(tab, "scenarios")


def main() -> None:
    chromium = shutil.which(os.environ.get("BRANCHFOLD_CHROMIUM") or "chromium")
    if chromium is None:
        sys.exit("Install Chromium, or set BRANCHFOLD_CHROMIUM to its path.")
    with tempfile.TemporaryDirectory() as home, Server(home) as server, sync_playwright() as playwright:
        follow_tutorial(Tab(launch_chromium(playwright, chromium), server))


if __name__ == "__main__":
    main()
