"""The Efficiency page's tabs. Only the open one is drawn, and they share one chosen branch."""

from dataclasses import dataclass
from typing import Any

import pandas as pd
import streamlit as st

from branchfold.core.dea import Analysis, Scorecard, tables
from branchfold.core.figures import efficiency as charts
from branchfold.core.figures.efficiency_frontier import divisors, frontier_chart
from branchfold.core.figures.efficiency_map import score_map
from branchfold.core.network import Network
from branchfold.core.reports.csv_file import csv_bytes

from ..common.display import plain, section, show_chart, show_map, show_table
from ..common.downloads import download_button
from ..common.inputs import bound
from ..frame.session import OpenStudy

_CHOSEN = "branch explained"
_WORDS = ("Measure", "Kind", "Peer", "Brand")  # other columns hold figures
_HELP = {
    "Slack": "The part of the change that goes beyond the proportional one.",
    "Share of score": "How much of the branch's weighted inputs, or weighted outputs, this measure makes up.",
    "Multiple (λ)": "The target is the sum of each peer's figures times its multiple.",
}


@dataclass(frozen=True)
class _Views:
    study: OpenStudy
    network: Network
    card: Scorecard

    @property
    def chosen(self) -> int:
        """Until one is picked, the branch with most to gain."""
        last = int(self.card.order[max(self.card.ranked_count - 1, 0)])
        return self.network.row_of.get(st.session_state.get(_CHOSEN, ""), last)

    def choose(self, row: int) -> None:
        st.session_state[_CHOSEN] = self.card.scores.ids[int(row)]

    def analysis(self) -> Analysis:
        with st.spinner("Finding targets and peers…", show_time=True):
            return self.card.analysis

    def ranking(self) -> None:
        left, right = st.columns([11, 9])
        with left:
            show_chart(charts.ranked_chart(self.card, self.chosen), "ranked", self.choose)
        with right:
            view = score_map(self.network, self.card, self.chosen, list(self.analysis().peers[self.chosen]))
            show_map(view, "scores", height=320, on_click=self.choose)
        left, right = st.columns([1, 2])
        with left:
            self._ranked_table()
        with right:
            self._branch()

    def _ranked_table(self) -> None:
        table = tables.ranking(self.card)[["Rank", "Score", "Branch"]]

        def clicked() -> None:
            for position, _ in st.session_state["ranked-rows"]["selection"]["cells"]:
                self.choose(table.index[position])

        st.caption("Click a branch here, in the chart or on the map.")
        formats = {"Score": st.column_config.NumberColumn(format="%.3f")}
        show_table(
            table,
            column_config=formats,
            height=560 if len(table) > 15 else "content",
            key="ranked-rows",
            on_select=clicked,
            selection_mode="single-cell",
        )

    def _branch(self) -> None:
        card, row, found = self.card, self.chosen, self.analysis()
        names = dict(enumerate(card.labels))
        bound(
            st.selectbox,
            "Branch",
            row,
            self.choose,
            "explained",
            edits=False,
            options=list(names),
            format_func=names.__getitem__,
            label_visibility="collapsed",
        )
        st.markdown(f"**{plain(card.verdict(row))}** {plain(card.scale_verdict(row))}")
        _show_text(tables.targets(card, row))
        if card.settings.common_weights:
            st.caption("Every branch is judged by the same weights, so none has peers.")
        elif found.is_benchmark[row]:
            limited = card.settings.restrictions or card.settings.weight_floor
            st.caption(
                "The shares come from the allowed weights that suit this branch best: no others give it a "
                "higher score, though some may give the same."
                + (
                    " Limits on the weights can trade one measure for another in the target."
                    if limited
                    else ""
                )
            )
        if len(peers := tables.peers(card, row)):
            section("Its target is a mix of these peers")
            _show_text(peers)
        elif times := found.times_a_peer()[row]:
            st.markdown(f"It is a peer for {times:,} of the other branches.")

    def frontier(self) -> None:
        self.analysis()
        names, (inputs, outputs) = list(self.card.titles), self.card.settings.sides
        left, middle, right = st.columns(3)
        across = self._measure(left, "Across", names, inputs[0])
        up = self._measure(middle, "Up", [name for name in names if name != across], outputs[0])
        others = divisors(self.card, across, up)
        per = self._measure(right, "Both per unit of", others, others[0]) if others else None
        show_chart(frontier_chart(self.card, across, up, per, self.chosen), "frontier", self.choose)
        st.caption(
            "The line is the best achieved on these measures alone. Diamonds are efficient on all the "
            "measures together, so they can lie behind it. Branches that are left out are not drawn."
        )
        self._branch()

    def _measure(self, place: Any, label: str, names: list[str], usual: str) -> str:
        at, key = names.index(usual) if usual in names else 0, self.study.key(f"measure-{label}")
        return str(place.selectbox(label, names, at, self.card.titles.__getitem__, key=key))

    def brands(self) -> None:
        left, right = st.columns(2)
        with left:
            section("Spread of scores")
            show_chart(charts.spread_chart(self.card), "spread")
        with right:
            section("Pooled against within brand")
            self.analysis()
            show_chart(charts.pooled_chart(self.card), "pooled")
            st.caption("A branch far above the line looks good only beside its own brand.")
        _show_text(tables.brands(self.card))

    def savings(self) -> None:
        self.analysis()
        section("If every branch met its target")
        left, right = st.columns([4, 5])
        with left:
            show_chart(charts.savings_chart(self.card), "savings")
        with right:
            _show_text(tables.savings(self.card))
        st.caption(
            "An upper bound: it assumes that every branch can work as its peers do. "
            "Branches that are left out are not counted."
        )

    def peers(self) -> None:
        if not self.analysis().times_a_peer():
            st.info("No branch is a peer for another: all are efficient, or the weights are common.")
            return
        section("The branches most often a peer")
        show_chart(charts.peers_chart(self.card), "peers", self.choose)
        st.caption("These set most targets: learn from them, and check their figures first.")
        self._branch()

    def scale(self) -> None:
        if self.card.settings.common_weights:
            st.info("Scale is not judged under common weights. Turn them off to see it.")
            return
        self.analysis()
        section(self.card.scale_summary())
        size = self._measure(st.columns(3)[0], "Size measured by", list(self.card.titles), "")
        show_chart(charts.scale_chart(self.card, size), "scale", self.choose)
        st.caption(
            "Scale efficiency is the constant-returns score ÷ the variable-returns score. "
            "At 1, size costs nothing."
        )
        self._branch()

    def figures(self) -> None:
        self.analysis()
        table = tables.all_figures(self.card)
        download_button("Download CSV", lambda: csv_bytes(table), "efficiency.csv")
        formats = {
            name: st.column_config.NumberColumn(format="percent")
            for name in table
            if name.endswith("share of score")
        }
        show_table(
            table,
            column_config=formats | {name: st.column_config.Column(pinned=True) for name in ("Id", "Branch")},
        )


def show_views(study: OpenStudy, network: Network, card: Scorecard) -> None:
    views = _Views(study, network, card)
    drawn = {
        "Ranking": views.ranking,
        "Frontier": views.frontier,
        "Brands": views.brands,
        "Savings": views.savings,
        "Peers": views.peers,
        "Scale": views.scale,
        "All figures": views.figures,
    }
    for tab, draw in zip(
        st.tabs(list(drawn), key="efficiency-view", on_change="rerun"), drawn.values(), strict=True
    ):
        if tab.open:
            with tab:
                draw()


def _show_text(table: pd.DataFrame) -> None:
    formats = {
        name: st.column_config.Column(alignment="left" if name in _WORDS else "right", help=_HELP.get(name))
        for name in table
    }
    show_table(table, column_config=formats, height="content")
