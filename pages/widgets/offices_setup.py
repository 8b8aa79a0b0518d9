"""The Regional offices page's tables and settings."""

from dataclasses import dataclass
from functools import cached_property, partial

import pandas as pd
import streamlit as st

from core.siting.compromise import Metric
from core.siting.office_problem import OfficeProblem, OfficeRules, office_problem
from core.siting.reach import MatrixReach
from core.siting.sources import OfficeOrigins, inspect_distances, likely_radius, network_places, network_reach
from core.siting.tables import BRANCHES, CANDIDATES, DISTANCES, TableKind
from core.values import fingerprint
from core.words import count, listing

from .access import current_user
from .data_slot import FileSlot
from .inputs import Fields, bound, guarded
from .navigation import next_step
from .siting_flow import Desk, choose_measures, prepared, table_box, with_known_measures, with_whole_measures

_ORIGINS = {"file": "A file", "network": "The current network", "survivors": "Survivors of the chosen plan"}


def _numbers(places: pd.DataFrame) -> list[str]:
    return [name for name in places.select_dtypes("number") if name not in ("lat", "lon")]


@dataclass(frozen=True)
class OfficeTables:
    desk: Desk

    @property
    def origins(self) -> Fields[OfficeOrigins]:
        return self.desk.fields("origins", OfficeOrigins)

    def origin(self, kind: TableKind) -> str:
        return str(getattr(self.origins.read(), kind.name))

    @cached_property
    def _closed(self) -> tuple[str, ...] | None:
        plan = self.desk.study.chosen_plan() if "survivors" in dict(self.origins.read()).values() else None
        return plan.closed if plan else None

    @cached_property
    def places(self) -> dict[TableKind, pd.DataFrame]:
        """The candidates and the branches, as far as they are at hand."""
        found, network = {}, self.desk.study.network
        for kind in (CANDIDATES, BRANCHES):
            closed = self._closed if self.origin(kind) == "survivors" else ()
            if self.origin(kind) == "file":
                found[kind] = self.desk.frame(kind)
            elif network and closed is not None:
                found[kind] = network_places(network, closed)
        return {kind: places for kind, places in found.items() if places is not None}

    @property
    def missing(self) -> list[TableKind]:
        return [kind for kind in (CANDIDATES, BRANCHES) if kind not in self.places]

    @property
    def _from_files(self) -> list[TableKind]:
        return [kind for kind in (CANDIDATES, BRANCHES) if self.origin(kind) == "file"]

    @cached_property
    def _distances(self) -> FileSlot[MatrixReach]:
        ends = self.places[BRANCHES], self.places[CANDIDATES]
        ids = fingerprint(*(places["branch_id"].to_json() for places in ends))
        return FileSlot(
            self.desk.study, self.desk.part(DISTANCES.name), partial(inspect_distances, *ends), ids
        )

    @cached_property
    def matrix(self) -> MatrixReach | None:
        if self._distances.saved:
            return self._distances.reading(self._distances.saved).accepted()
        network = self.desk.study.network
        if network is None or self._from_files:
            return None
        return network_reach(network, self.places[BRANCHES], self.places[CANDIDATES])

    @property
    def rules(self) -> Fields[OfficeRules]:
        def fitted(rules: OfficeRules) -> OfficeRules:
            ids, has_column = (
                set(self.places[CANDIDATES]["branch_id"]),
                rules.penalty_column in _numbers(self.places[BRANCHES]),
            )
            return with_known_measures(rules, _numbers(self.places[CANDIDATES])).changed(
                shortlist=[name for name in rules.shortlist if name in ids],
                penalty_column=rules.penalty_column if has_column else "",
            )

        return self.desk.fields("rules", OfficeRules, fitted)

    def problem(self) -> OfficeProblem:
        rules, network = with_whole_measures(self.rules.read()), self.desk.study.network
        inputs = fingerprint(
            self.desk.files(),
            self.origins.read(),
            network.fingerprint if network else "",
            repr(self._closed),
            rules,
        )
        return prepared(
            inputs, office_problem, self.places[CANDIDATES], self.places[BRANCHES], rules, self.matrix
        )

    def not_the_users(self) -> list[str]:
        network, sentences = self.desk.study.network, self.desk.origins(self._from_files)
        if network and network.synthetic and len(self._from_files) < 2:
            names = (name.replace("_", " ") for name in network.synthetic)
            sentences.append(f"These figures of the network are synthetic: {listing(names)}.")
        return sentences

    def offer_the_network(self) -> None:
        study = self.desk.study
        if (network := study.network) is None or len(self._from_files) < 2 or self.places:
            return

        def use(origin: str) -> None:
            dea = study.settings.dea
            rules = OfficeRules(radius=likely_radius(network), inputs=dea.inputs, outputs=dea.outputs)
            origins = OfficeOrigins.checked(candidates=origin, branches=origin)
            study.save({self.desk.part("rules"): rules, self.desk.part("origins"): origins})

        with st.container(horizontal=True):
            offers = {
                "network": "Use the current network",
                "survivors": "Use the survivors of the chosen plan",
            }
            for origin in offers if study.chosen_plan() else ["network"]:
                st.button(
                    offers[origin],
                    on_click=guarded(use),
                    args=(origin,),
                    disabled=not current_user().can_edit,
                )

    def draw(self) -> None:
        for kind in (CANDIDATES, BRANCHES):
            with table_box(kind):
                if self.desk.study.network or self.origin(kind) != "file":
                    self.origins.choice(
                        st.radio, kind.name, f"Take the {kind.name} from", _ORIGINS, horizontal=True
                    )
                if self.origin(kind) == "file":
                    self.desk.draw_table(kind)
                elif kind in self.places:
                    st.caption(f"{count(len(self.places[kind]), 'branch')}.")
                else:
                    next_step("trade_off", "No plan is chosen yet. Find and choose one")
        if not self.missing:
            with table_box(DISTANCES):
                self.desk.draw_table(DISTANCES, self._distances)


def office_settings(tables: OfficeTables) -> Metric:
    rules, metric = tables.rules, tables.desk.fields("metric", Metric)
    unit, size = ("min", 1) if tables.matrix and tables.matrix.unit == "min" else ("km", 1000)
    bound(
        st.number_input,
        f"Radius ({unit})",
        round(rules.read().radius / size, 9),
        lambda entered: rules.change(radius=round(entered * size, 6)),
        "offices radius",
        step=float(f"{rules.read().radius / size / 10:.1g}"),
        format="%g",
        width=130,
    )
    rules.input(st.number_input, "offices", "Most offices", min_value=1, width=130)
    weighing = "The compromise gives coverage this weight (γ₁), and efficiency the rest."
    metric.input(
        st.slider,
        "coverage_weight",
        "Weight on coverage",
        min_value=0.0,
        max_value=1.0,
        help=weighing,
        width=165,
    )
    shortfalls = {"1": "Sum (p = 1)", "2": "Squares (p = 2)", "inf": "Worst (p = ∞)"}
    combining = "How the shortfalls from the best coverage and the best efficiency are combined."
    metric.choice(st.selectbox, "p", "Shortfalls", shortfalls, help=combining, width=150)
    with st.popover("Scoring"):
        _scores_and_penalties(rules, tables.places[CANDIDATES], tables.places[BRANCHES])
    return metric.read()


def _scores_and_penalties(
    rules: Fields[OfficeRules], candidates: pd.DataFrame, branches: pd.DataFrame
) -> None:
    otherwise = (
        "the efficiency column gives the scores" if "efficiency" in candidates else "every candidate scores 1"
    )
    choose_measures(rules, _numbers(candidates), otherwise)
    columns = {"": "The default, for every branch"} | {name: name for name in _numbers(branches)}
    rules.choice(st.selectbox, "penalty_column", "Penalty for an uncovered branch", columns)
    rules.input(st.number_input, "default_penalty", "Default penalty", min_value=0.0, step=1.0, format="%g")
    ids = candidates["branch_id"]
    names = dict(zip(ids, (ids + " " + candidates.get("name", "")).str.strip(), strict=True))
    rules.choice(st.multiselect, "shortlist", "Only these candidates", names, placeholder="All")
