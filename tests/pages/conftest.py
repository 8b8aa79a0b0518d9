import sys

import pytest
import streamlit as st
from streamlit import config
from streamlit.components.v2.component_manager import BidiComponentManager

from branchfold.core.store import Database, Studies
from tests.pages.driver import Screen


@pytest.fixture
def studies(home):
    return Studies(Database(home))


@pytest.fixture
def secrets_file(tmp_path):
    """Writing it turns sign-in on."""
    return tmp_path / "secrets.toml"


@pytest.fixture
def new_screen(monkeypatch, secrets_file):
    offered, draw = [], st.download_button

    def draw_and_note(label, content, file_name, **options):
        offered.append((file_name, content))
        return draw(label, content, file_name, **options)

    monkeypatch.setattr(st, "download_button", draw_and_note)  # AppTest cannot fetch a download
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # which each run replaces
    # Each new session would search every installed package for a kind of component that no page uses.
    monkeypatch.setattr(BidiComponentManager, "discover_and_register_components", lambda *_, **__: None)
    config.set_option("server.address", "127.0.0.1")
    config.set_option("secrets.files", [str(secrets_file)])
    return lambda email=None: Screen(offered, email)


@pytest.fixture
def screen(new_screen):
    return new_screen()
