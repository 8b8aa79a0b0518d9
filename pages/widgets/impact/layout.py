"""The pieces that every tab of the Impact page is laid out from."""

from collections.abc import Sequence

import plotly.graph_objects as go
import streamlit as st

from branchfold.core.figures.maps import MapView
from branchfold.core.impact.topic import Topic

from ..common.display import plain, section, show_chart, show_lines, show_map, show_table
from ..frame.navigation import next_step

PICTURE_HEIGHT = 340


def show_answer(sentences: Sequence[str]) -> None:
    answer, *rest = sentences
    st.markdown(" ".join([f"**{plain(answer)}**", *map(plain, rest)]))


def unlock(remedies: list[str]) -> None:
    show_lines(st.info, remedies)
    if remedies:
        next_step("data", "Go to the data")


def show_pictures(name: str, view: MapView, figure: go.Figure) -> None:
    left, right = st.columns([3, 2])
    with left:
        show_map(view, f"impact-{name}", PICTURE_HEIGHT)
    with right:
        show_chart(figure, f"impact-{name}-chart")


def show_tables(topic: Topic) -> None:
    for position, (title, table) in enumerate(topic.tables().items()):
        if position:
            section(title)
        show_table(table, f"{title.lower().replace(' ', '_')}.csv")
