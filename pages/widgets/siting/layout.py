"""The frame that the three siting pages share: answer, settings, results and tables."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import pandas as pd
import streamlit as st

from branchfold.core.errors import BranchfoldError
from branchfold.core.siting.tables import TableKind

from ..common.display import headline, section, show_error, show_table


@contextmanager
def answer_area() -> Iterator[None]:
    """Hold the page's answer, and show a refusal in its place so that the tables can still be fixed."""
    with st.container():
        try:
            yield
        except BranchfoldError as error:
            show_error(error)


class Headline:
    """A placeholder for the headline, which stands first but is known only after the settings."""

    def __init__(self, meanwhile: str) -> None:
        self._place = st.empty()
        self.say(meanwhile)

    def say(self, sentence: str) -> None:
        with self._place:
            headline(sentence)


@contextmanager
def table_box(kind: TableKind) -> Iterator[None]:
    with st.container(border=True, gap="xsmall"):
        section(kind.title if kind.required else f"{kind.title} (optional)")
        yield


def settings_row() -> Any:
    return st.container(horizontal=True, vertical_alignment="bottom")


def tabbed_tables(prefix: str, tables: dict[str, pd.DataFrame]) -> None:
    """Draw each table that has rows in a tab, with a download."""
    filled = {name: table for name, table in tables.items() if not table.empty}
    for tab, (called, table) in zip(st.tabs(list(filled)), filled.items(), strict=True):
        with tab:
            exact = {name: st.column_config.NumberColumn(format="%.5f") for name in ("Latitude", "Longitude")}
            show_table(table, f"{prefix}_{called.lower().replace(' ', '_')}.csv", column_config=exact)
