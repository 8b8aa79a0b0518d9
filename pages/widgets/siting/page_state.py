"""A siting model's share of a study: its sample, tables, settings and solve."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

import pandas as pd
import streamlit as st

from branchfold.core.common.values import Value, fingerprint
from branchfold.core.common.words import listing
from branchfold.core.intake import Table
from branchfold.core.siting.samples import Sample
from branchfold.core.siting.search import Searched, SitingSearch
from branchfold.core.siting.sources import Source
from branchfold.core.siting.tables import TableKind

from ..common.display import headline, plain
from ..common.inputs import Fields, edit_button
from ..common.results import Task, computed, start_button
from ..data.slot import FileSlot, file_parts, no_file_parts, saved_file
from ..data.upload import draw_slot
from ..frame import server
from ..frame.access import read_only
from ..frame.session import OpenStudy
from .layout import table_box

V = TypeVar("V", bound=Value)
F = TypeVar("F", bound=Searched)
T = TypeVar("T")


@dataclass(frozen=True)
class PageState:
    """One siting model's tables, settings and results in a study, in parts named after it."""

    study: OpenStudy
    name: str
    kinds: tuple[TableKind, ...]
    sample: Sample
    filled_by: Mapping[str, str] = field(default_factory=dict)  # the part that a table's file fills

    def part(self, what: str) -> str:
        return f"{self.name} {what}"

    def fields(self, what: str, kind: type[V], fitted: Callable[[V], V] = lambda value: value) -> Fields[V]:
        """The saved settings of this name, after `fitted` drops what the tables no longer have."""
        saved = Fields.of_part(self.study, self.part(what), kind)
        return Fields(saved.name, lambda: fitted(saved.read()), saved.write)

    def slot(self, kind: TableKind) -> FileSlot[Table]:
        return _TableSlot(self.study, self.part(kind.name), kind.inspect, repr(kind), self)

    def frame(self, kind: TableKind) -> pd.DataFrame | None:
        return table.frame if (table := self.slot(kind).result()) else None

    def holds(self, table: str) -> bool:
        return saved_file(self.study, self.part(table)) is not None

    def holds_own(self, table: str) -> bool:
        return self.holds(table) and not self.holds_sample(table)

    def holds_sample(self, table: str) -> bool:
        saved = saved_file(self.study, self.part(table))
        known = saved and table in self.sample.origins
        return bool(known and saved and saved.digest == fingerprint(self.sample.source(table).content))

    def files(self) -> str:
        """A fingerprint of the saved files and of how they are read."""
        return fingerprint(*(saved_file(self.study, self.part(kind.name)) or "" for kind in self.kinds))

    def origins(self, kinds: Iterable[TableKind]) -> list[str]:
        """A sentence on the origin of each table that is the sample's."""
        return list(dict.fromkeys(self.sample.origins[k.name] for k in kinds if self.holds_sample(k.name)))

    def open_sample(self, more: dict[str, Any]) -> None:
        parts: dict[str, Any] = {self.part("rules"): self.sample.rules, **more}
        for table in self.sample.origins:
            source = self.sample.source(table)
            parts |= file_parts(self.part(table), source.content, source.name)
        self.study.save(parts)

    def close_sample(self) -> None:
        """Remove the sample's tables and rules, and keep the user's own files."""
        parts: dict[str, Any] = {self.part("rules"): None}
        for table in filter(self.holds_sample, self.sample.origins):
            parts |= no_file_parts(self.part(table))
            if table in self.filled_by:
                parts[self.filled_by[table]] = None
        self.study.save(parts)

    def label_sample(self, kinds: Iterable[TableKind], more: Sequence[str] = ()) -> None:
        """Say which figures are not the user's own. `more` are sentences on figures from elsewhere."""
        origins = self.origins(kinds)
        if not (origins or more):
            return
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(":material/science: " + plain(" ".join([*origins, *more])), width="stretch")
            if origins and not read_only():
                edit_button("Close the sample", self.close_sample, type="tertiary", icon=":material/close:")

    def show_empty_state(
        self, purpose: str, missing: Sequence[TableKind], sample_parts: Callable[[], dict[str, Any]] = dict
    ) -> None:
        """Say what the page still needs, and offer the sample if it would replace nothing."""
        if any(self.holds_own(kind.name) for kind in self.kinds):
            headline(f"Add the {listing(kind.name for kind in missing)} below to go on.")
            self.label_sample(self.kinds)
            return
        headline(purpose)
        st.markdown(f"Load your own tables below, or start with the sample. {plain(self.sample.about)}")
        edit_button("Open the sample", lambda: self.open_sample(sample_parts()), type="primary")

    def draw_table(self, kind: TableKind, slot: FileSlot[Any] | None = None) -> None:
        st.caption(plain(" ".join([kind.about, *self.origins([kind])])))
        draw_slot(slot or self.slot(kind), f"File of {kind.name}", kind.template(), kind.columns)

    def draw_tables(self, kinds: Iterable[TableKind]) -> None:
        for kind in kinds:
            with table_box(kind):
                self.draw_table(kind)

    def search_settings(self) -> SitingSearch:
        search = self.fields("search", SitingSearch)
        names = {
            "auto": "Every plan, if the problem is small",
            "every": "Every plan",
            "grid": "A grid of plans",
        }
        with st.popover("Search"):
            search.choice(st.radio, "front", "Find", names)
            search.input(st.number_input, "points", "Points of the grid", min_value=2, max_value=200)
            search.input(
                st.number_input, "time_limit", "Seconds for each solve", min_value=0.1, step=10.0, format="%g"
            )
        return search.read()

    def solved(
        self,
        kind: type[F],
        inputs: str,
        work: Callable[..., F],
        quick: bool,
        preview: Callable[[F], object] | None = None,
    ) -> F | None:
        """Get the Pareto front, solving a quick problem without a click. Say if it was cut short."""
        task = Task(self.name, kind, inputs, work)
        front = computed(self.study, task, automatic=quick, preview=preview)
        if front and not front.complete:
            st.warning(f"{front.caveat} Allow more time under Search, or solve again.")
        if front and not front.proven:
            start_button(self.study, task, "Solve again")
        return front

    def shown_plan(self, front: Value, default: int) -> tuple[int, Callable[[int], None]]:
        """Which plan this tab is looking at, and the function that changes it."""
        key, which = self.part("shown plan"), fingerprint(front)
        of_front, position = st.session_state.get(key, ("", 0))

        def show(chosen: int) -> None:
            st.session_state[key] = which, chosen

        return position if of_front == which else default, show


@dataclass(frozen=True)
class _TableSlot(FileSlot[Table]):
    state: PageState | None = None

    def accept(self, result: Table, parts: dict[str, Any], is_new: bool) -> None:
        """A workbook's other sheets fill the tables they are named after, but never replace the user's."""
        if is_new and (held := self.shown) and (state := self.state):
            free = [kind for kind in state.kinds if kind.columns and not state.holds_own(kind.name)]
            for kind, sheet in server.read_upload(Source(held.about.name, held.content).sheets, free).items():
                parts = file_parts(state.part(kind.name), sheet.content, sheet.name, sheet.options) | parts
        super().accept(result, parts, is_new)


@st.cache_resource(max_entries=8, show_spinner="Preparing the model…")
def _remembered(inputs: str, _build: Callable[[], Any]) -> Any:
    return _build()


def prepared(inputs: str, build: Callable[..., T], *arguments: Any) -> T:
    """Build a problem once for each fingerprint of its inputs, since every click reruns the page."""
    built: T = _remembered(build.__name__ + inputs, partial(build, *arguments))
    return built
