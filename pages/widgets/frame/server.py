"""What every tab of one server shares."""

from functools import lru_cache
from pathlib import Path

import streamlit as st

from branchfold.core.figures.maps import DEFAULT_TILES
from branchfold.core.jobs import Jobs
from branchfold.core.proposal import Proposal
from branchfold.core.store import Database, ScenarioInfo, Scenarios, Studies, home_folder

TILES = "tiles"


@st.cache_resource(show_spinner=False)
def _database_in(folder: Path) -> Database:
    return Database(folder)


def database() -> Database:
    return _database_in(home_folder())


def studies() -> Studies:
    return Studies(database())


def scenarios() -> Scenarios:
    return Scenarios(database())


@lru_cache(maxsize=12)
def proposal(scenario: ScenarioInfo) -> Proposal:
    return scenarios().open(scenario)


@st.cache_resource(show_spinner=False)
def jobs() -> Jobs:
    started = Jobs()
    started.workers.warm()
    return started


def tiles() -> str | None:
    """The address of the street tiles, or None for maps without streets."""
    chosen = database().preference(TILES)
    return DEFAULT_TILES if chosen is None else chosen or None
