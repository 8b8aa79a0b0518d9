"""Measure run-off from two years of branch data, and offer the curve to the study."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from branchfold.core.common import words
from branchfold.core.common.values import fingerprint
from branchfold.core.errors import InputError
from branchfold.core.figures.run_off import measurement_chart
from branchfold.core.intake import Reading, template
from branchfold.core.run_off import (
    SNAPSHOT_COLUMNS,
    RunOffCurve,
    RunOffMeasurement,
    Snapshot,
    inspect_snapshot,
)
from branchfold.core.run_off import measure_run_off as measure

from ..common.display import bullets, plain, show_chart, show_error, show_table
from ..common.inputs import edit_button
from ..data.slot import FileSlot
from ..data.upload import draw_slot
from ..frame import server
from ..frame.access import read_only
from ..frame.session import OpenStudy


class _SnapshotSlot(FileSlot[Snapshot]):
    """Holds its file in this tab only: two national files would make every copy of the study 100 MB."""

    def is_ready(self, reading: Reading[Snapshot]) -> bool:
        return False


def measure_run_off(
    study: OpenStudy, use: Callable[[RunOffCurve], object], in_use: RunOffCurve | None = None
) -> None:
    """Draw the two uploaders and the fit behind a switch. `use` receives the curve if the user adopts it."""
    if read_only() or not st.toggle("Measure run-off from two years of data", key="measure-run-off"):
        return
    st.caption(
        "Give two years of the FDIC's Summary of Deposits, or two snapshots of a bank's own branches with "
        "their ids, positions and deposits. The study keeps the curve that you adopt, and not the files."
    )
    first, second = st.columns(2)
    with first:
        earlier, earlier_key = _upload(study, "Earlier branches", latest=False)
    with second:
        later, later_key = _upload(study, "Later branches", latest=True)
    if earlier is None or later is None:
        return
    brands, one_bank = _choose_banks(later, later_key)
    try:
        with st.spinner("Following the closures…"):
            key = ("run-off", earlier_key, later_key, brands, one_bank)
            found = server.held.fetch(key, lambda: measure(earlier, later, brands, one_bank))
    except InputError as error:
        show_error(error)
    else:
        miles = study.network is not None and study.network.straight_unit == "mi"
        _show(replace(found, miles=miles), use, in_use)


def _upload(study: OpenStudy, label: str, latest: bool) -> tuple[Snapshot | None, str]:
    """The file's branches, if it can be read, and a fingerprint of them."""

    def inspect(*file: Any) -> Reading[Snapshot]:
        return inspect_snapshot(file[0], file[1], file[2], latest)

    slot = _SnapshotSlot(study, label.lower(), inspect)
    draw_slot(slot, label, template(SNAPSHOT_COLUMNS), SNAPSHOT_COLUMNS)
    if (held := slot.shown) is None or (snapshot := slot.reading(held).result) is None:
        return None, ""
    year = f" in {snapshot.year}" if snapshot.year else ""
    st.caption(
        plain(f"{words.isolated(snapshot.source)}: {words.count(len(snapshot.branches), 'branch')}{year}.")
    )
    return snapshot, fingerprint(held.about)


def _choose_banks(later: Snapshot, key: str) -> tuple[tuple[str, ...], bool]:
    banks = later.branches["brand"].value_counts().index.tolist()
    if later.is_fdic:
        return tuple(
            st.multiselect("Only these banks", banks, placeholder="Every bank", key=f"banks-{key}")
        ), False
    help_text = "Tick this if a closed branch's customers may move to a branch of any brand."
    return (), len(banks) > 1 and st.checkbox(
        "The brands are one bank", help=help_text, key=f"one-bank-{key}"
    )


def _show(found: RunOffMeasurement, use: Callable[[RunOffCurve], object], in_use: RunOffCurve | None) -> None:
    st.markdown(f"**{plain(found.sentence)}**")
    show_chart(measurement_chart(found, in_use), "measured-run-off")
    st.markdown(bullets(found.caveats))
    is_in_use = found.curve == in_use
    label = "This curve is in use" if is_in_use else "Use this curve"
    edit_button(label, use, found.curve, type="primary", disabled=is_in_use, key="use-measured-run-off")
    with st.expander("The closures behind it"):
        show_table(found.band_table())
        show_table(found.closure_table(), "run_off_closures.csv")
        if found.set_aside:
            show_table(found.set_aside_table())
