import os
import shutil
from functools import partial

import pytest
from playwright.sync_api import sync_playwright

from branchfold.core.store import Database
from tests import examples
from tests.browser.driver import Server, Tab, launch_chromium


@pytest.fixture(scope="session")
def browser():
    names = (os.environ.get("BRANCHFOLD_CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        pytest.skip("install Chromium, or set BRANCHFOLD_CHROMIUM to its path")
    with sync_playwright() as playwright:
        yield launch_chromium(playwright, path)


@pytest.fixture(scope="session")
def running_server(browser, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server")) as server:
        yield server


@pytest.fixture
def server(running_server):
    """One server for all tests, since starting it is slow; each test finds it without studies."""
    with Database(running_server.home).writing() as connection:
        connection.execute("DELETE FROM studies")
    return running_server


@pytest.fixture
def saved(server):
    """Reads a part of the study that was changed last."""
    return partial(examples.saved, server.home)


@pytest.fixture
def new_tab(browser):
    """Open tabs on a server. None of them may have asked for anything from another host."""
    tabs = []

    def opened(server, **options):
        tabs.append(Tab(browser, server, **options))
        return tabs[-1]

    yield opened
    for tab in tabs:
        tab.close()
    assert [url for tab in tabs for url in tab.outside] == []


@pytest.fixture
def tab(new_tab, server):
    return new_tab(server)
