"""One view for each topic of the impact: its answer, its picture, its assumptions and its tables."""

from collections.abc import Callable
from functools import partial

import pandas as pd
import streamlit as st

from branchfold.core.common import words
from branchfold.core.figures import impact as charts
from branchfold.core.figures import impact_maps as maps
from branchfold.core.impact import Impact
from branchfold.core.impact.queues import OVERLOADED
from branchfold.core.impact.topic import MissingData
from branchfold.core.reports.closure_sheets import closure_sheets
from branchfold.core.reports.exports import file_name

from ..common.display import plain, section, show_chart, show_table
from ..common.downloads import download_button
from ..frame.session import OpenStudy
from ..plan.sharing import chosen_proposal
from .communities import show_access, show_low_income
from .competition import show_competition
from .inputs import edit_money, edit_queues
from .layout import show_answer, show_pictures, show_tables, unlock


def show_key_figures(impact: Impact, currency: str) -> None:
    """Those that have data."""
    money, figures = impact.money, {"One-off cost": words.rounded_money(impact.money.one_off, currency)}
    if money.yearly_saving is not None:
        figures["Yearly saving"] = words.rounded_money(money.yearly_saving, currency)
    if money.payback_years is not None:
        figures["Payback"] = money.payback_time
    if money.run_off:
        figures["Deposits at risk (assumed)"] = words.rounded_money(money.run_off.at_risk, currency)
    if not isinstance(impact.access, MissingData):
        figures["People losing access"] = f"{impact.access.people_losing:,.0f}"
    if not isinstance(impact.queues, MissingData):
        figures["Branches overloaded"] = f"{impact.queues.verdicts.count(OVERLOADED):,}"
    if len(impact.problem.sold):
        figures["Branches sold"] = f"{len(impact.problem.sold):,}"
    elif not isinstance(impact.competition, MissingData):
        figures["Markets that trip a screen"] = f"{impact.competition.markets['trips_2023'].sum():,}"
    with st.container(horizontal=True, gap="medium"):
        for label, value in figures.items():
            st.metric(label, plain(value), width="content")


def _customers(study: OpenStudy, impact: Impact) -> None:
    customers = impact.customers
    show_answer(customers.sentences(study.settings.currency))
    if customers.closed.size:
        show_pictures("customers", maps.successor_view(customers), charts.distance_chart(customers))
        section("Each closed branch's successor, the furthest first")
        show_table(customers.tables()["Successors"], "successors.csv")


def _overlap(study: OpenStudy, impact: Impact) -> None:
    if isinstance(overlap := impact.overlap, MissingData):
        unlock([overlap.remedy])
        return
    show_answer(overlap.sentences(study.settings.currency))
    show_pictures("overlap", maps.overlap_view(overlap), charts.overlap_chart(overlap))
    show_tables(overlap)


def _queues(study: OpenStudy, impact: Impact) -> None:
    queues, network = impact.queues, impact.problem.network
    if isinstance(queues, MissingData):
        unlock([queues.remedy])
        edit_queues(study, network, only_column=True)
        return
    show_answer(queues.sentences(study.settings.currency))
    if queues.rows.size:
        show_pictures("queues", maps.queue_view(queues), charts.load_chart(queues))
        edit_queues(study, network)
        show_tables(queues)
        st.caption("At a load of 100% or more the queue never clears, so there is no mean wait to show.")


def _money(study: OpenStudy, impact: Impact) -> None:
    money = impact.money
    show_answer(money.sentences(study.settings.currency))
    if not money.plan.closed:
        return
    unlock(money.remedies)
    figures = {}
    if money.yearly_saving is not None:
        figures["payback"] = charts.payback_chart(money, study.settings.currency)
    if money.run_off:
        figures["run-off"] = charts.run_off_chart(money.run_off)
    for column, (name, figure) in zip(st.columns(len(figures) or 1), figures.items(), strict=False):
        with column:
            show_chart(figure, f"impact-{name}")
    edit_money(study, money)
    show_tables(money)


def _competition(study: OpenStudy, impact: Impact) -> None:
    show_competition(study, study.network or impact.problem.whole.network)


def _closure_sheets(study: OpenStudy, impact: Impact) -> None:
    front = study.front()
    sheets = impact.closure_sheets.sheets(study.settings.currency) if impact.closure_sheets else []
    if not (front and sheets):
        show_answer(["No branch closes, so there is no closure sheet."])
        return
    show_answer([f"{words.count(len(sheets), 'closed branch')}, with what a notice or a regulator asks for."])
    proposal = chosen_proposal(study, front)
    with st.container(horizontal=True, vertical_alignment="center"):
        position = st.selectbox(
            "Closed branch",
            range(len(sheets)),
            format_func=lambda position: sheets[position].title,
            label_visibility="collapsed",
            width=440,
        )
        name = file_name(f"{proposal.name} closure sheets", ".html")
        download_button("All, as printable pages", partial(closure_sheets, proposal), name)
    st.table(pd.Series(sheets[position].entries).map(plain), border="horizontal", hide_header=True)
    st.caption("The Excel workbook has them too, one to a row.")


VIEWS: dict[str, Callable[[OpenStudy, Impact], None]] = {
    "Customers": _customers,
    "Overlap": _overlap,
    "Access": show_access,
    "Low income": show_low_income,
    "Queues": _queues,
    "Money": _money,
    "Competition": _competition,
    "Closure sheets": _closure_sheets,
}
