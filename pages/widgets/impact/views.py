"""One view for each topic of the impact: its answer, its picture, its assumptions and its tables."""

import math
from collections.abc import Callable

import plotly.graph_objects as go
import streamlit as st

from branchfold.core.common import words
from branchfold.core.competition.screens import EXPLANATION
from branchfold.core.figures import impact as charts
from branchfold.core.figures import impact_maps as maps
from branchfold.core.figures.maps import MapView
from branchfold.core.impact import Impact
from branchfold.core.impact.queues import OVERLOADED
from branchfold.core.impact.topic import MissingData, Topic

from ..common.display import plain, section, show_chart, show_lines, show_map, show_table
from ..frame.navigation import next_step
from ..frame.session import OpenStudy
from .inputs import edit_money, edit_queues, edit_reach, upload_population

_PICTURE_HEIGHT = 340


def show_key_figures(impact: Impact, currency: str) -> None:
    """Those that have data."""
    money, figures = impact.money, {"One-off cost": words.money(impact.money.one_off, currency)}
    if money.yearly_saving is not None:
        figures["Yearly saving"] = words.money(money.yearly_saving, currency)
    if (years := money.payback_years) is not None:
        figures["Payback"] = "Never" if math.isinf(years) else f"{years:,.1f} years"
    if money.run_off:
        figures["Deposits at risk (assumed)"] = words.money(money.run_off.at_risk, currency)
    if not isinstance(impact.access, MissingData):
        figures["People losing access"] = f"{impact.access.people_losing:,.0f}"
    if not isinstance(impact.queues, MissingData):
        figures["Branches overloaded"] = f"{impact.queues.verdicts.count(OVERLOADED):,}"
    if not isinstance(impact.competition, MissingData):
        figures["Markets that trip a screen"] = f"{impact.competition.markets['trips_2023'].sum():,}"
    with st.container(horizontal=True, gap="large"):
        for label, value in figures.items():
            st.metric(label, plain(value), width="content")


def _customers(study: OpenStudy, impact: Impact) -> None:
    customers = impact.customers
    _answer(study, customers)
    if customers.closed.size:
        _pictures("customers", maps.successor_view(customers), charts.distance_chart(customers))
        section("Each closed branch's successor, the furthest first")
        show_table(customers.tables()["Successors"], "successors.csv")


def _overlap(study: OpenStudy, impact: Impact) -> None:
    if isinstance(overlap := impact.overlap, MissingData):
        _unlock([overlap.remedy])
        return
    _answer(study, overlap)
    _pictures("overlap", maps.overlap_view(overlap), charts.overlap_chart(overlap))
    _tables(overlap)


def _access(study: OpenStudy, impact: Impact) -> None:
    access = impact.access
    with st.container():  # always there, so that the uploader keeps its place
        if isinstance(access, MissingData):
            st.info(plain(access.remedy))
        else:
            _answer(study, access)
            show_map(maps.access_view(access, impact.customers), "impact-access", _PICTURE_HEIGHT)
            edit_reach(study, access.display_unit)
            _tables(access)
    upload_population(study)


def _queues(study: OpenStudy, impact: Impact) -> None:
    queues, network = impact.queues, impact.problem.network
    if isinstance(queues, MissingData):
        _unlock([queues.remedy])
        edit_queues(study, network, only_column=True)
        return
    _answer(study, queues)
    if queues.rows.size:
        _pictures("queues", maps.queue_view(queues), charts.load_chart(queues))
        edit_queues(study, network)
        _tables(queues)
        st.caption("At a load of 100% or more the queue never clears, so there is no mean wait to show.")


def _money(study: OpenStudy, impact: Impact) -> None:
    money = impact.money
    _answer(study, money)
    if not money.plan.closed:
        return
    _unlock(money.remedies)
    figures = {}
    if money.yearly_saving is not None:
        figures["payback"] = charts.payback_chart(money, study.settings.currency)
    if money.run_off:
        figures["run-off"] = charts.run_off_chart(money.run_off)
    for column, (name, figure) in zip(st.columns(len(figures) or 1), figures.items(), strict=False):
        with column:
            show_chart(figure, f"impact-{name}")
    edit_money(study, money)
    _tables(money)


def _competition(study: OpenStudy, impact: Impact) -> None:
    if isinstance(competition := impact.competition, MissingData):
        _unlock([competition.remedy])
        return
    _answer(study, competition)
    show_chart(charts.screen_chart(competition), "impact-screens")
    st.caption(plain(EXPLANATION))
    _tables(competition)


VIEWS: dict[str, Callable[[OpenStudy, Impact], None]] = {
    "Customers": _customers,
    "Overlap": _overlap,
    "Access": _access,
    "Queues": _queues,
    "Money": _money,
    "Competition": _competition,
}


def _answer(study: OpenStudy, topic: Topic) -> None:
    answer, *rest = topic.sentences(study.settings.currency)
    st.markdown(" ".join([f"**{plain(answer)}**", *map(plain, rest)]))


def _unlock(remedies: list[str]) -> None:
    show_lines(st.info, remedies)
    if remedies:
        next_step("data", "Go to the data")


def _pictures(name: str, view: MapView, figure: go.Figure) -> None:
    left, right = st.columns([3, 2])
    with left:
        show_map(view, f"impact-{name}", _PICTURE_HEIGHT)
    with right:
        show_chart(figure, f"impact-{name}-chart")


def _tables(topic: Topic) -> None:
    for position, (title, table) in enumerate(topic.tables().items()):
        if position:
            section(title)
        show_table(table, f"{title.lower().replace(' ', '_')}.csv")
