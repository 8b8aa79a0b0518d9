"""What stands beside every page: the open study, its unit and short names, and the maps' streets."""

from typing import Any

import streamlit as st

from branchfold.core.errors import InputError
from branchfold.core.figures.style import DEFAULT_TILES

from ..common.display import plain
from ..common.inputs import bound
from . import server
from .access import current_user, editor, read_only
from .presentation import choose_distance_unit, edit_short_names
from .session import OpenStudy

_SOURCES = ("OpenStreetMap", "Own tile server", "None")
_OWN_WANTED = "own tiles wanted"


def draw_sidebar(study: OpenStudy) -> None:
    with st.sidebar:
        _choose_study(study)
        if not read_only() and study.id:
            names = st.popover(
                "Units and names",
                icon=":material/label:",
                width="stretch",
                key="presentation",
                on_change="rerun",
            )
            if names.open and (network := study.network):
                with names:
                    choose_distance_unit(study, network, "study-unit")
                    edit_short_names(study, network)
        if not read_only():
            with st.popover("Map streets", icon=":material/map:", width="stretch"):
                _choose_tiles()
        if name := current_user().name:
            st.caption(plain(f"Signed in as {name}"))
            st.button("Sign out", on_click=st.logout)


def _choose_study(study: OpenStudy) -> None:
    names = {info.id: info.name for info in sorted(server.studies().all(), key=lambda info: info.name)}
    if study.id:
        options: dict[str, Any] = {"options": list(names), "format_func": names.get}
        bound(st.selectbox, "Study", study.id, study.switch_to, "study", edits=False, **options)


def _choose_tiles() -> None:
    tiles = server.tiles()
    is_own = tiles not in (None, DEFAULT_TILES)
    source = _SOURCES[1 if is_own or st.session_state.get(_OWN_WANTED) else 0 if tiles else 2]
    bound(st.radio, "Draw streets from", source, _save_source, "tile-source", options=_SOURCES)
    if source == _SOURCES[1]:
        example = "https://tiles.example.com/{z}/{x}/{y}.png"
        bound(
            st.text_input,
            "Tile address",
            tiles if is_own else "",
            _save_address,
            "tile-address",
            placeholder=example,
        )
    st.caption("Maps work without streets. A tile server learns which areas are viewed, and no more.")


def _save_source(source: str) -> None:
    editor()
    st.session_state[_OWN_WANTED] = source == _SOURCES[1]
    server.database().prefer(server.TILES, DEFAULT_TILES if source == _SOURCES[0] else "")


def _save_address(address: str) -> None:
    editor()
    address = address.strip()
    if not address.startswith(("https://", "http://")) or not all(f"{{{axis}}}" in address for axis in "zxy"):
        raise InputError("A tile address starts with https:// or http://, and holds {z}, {x} and {y}.")
    server.database().prefer(server.TILES, address)
