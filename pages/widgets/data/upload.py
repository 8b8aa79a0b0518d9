"""An uploader that keeps a file in the study, and helps to fix it until it can be read.

`draw_slot` draws expanders, so do not put it inside one.
"""

from collections.abc import Callable, Sequence
from typing import Any

import pandas as pd
import streamlit as st

from branchfold.core.common import words
from branchfold.core.intake import FILE_TYPES, PAIR_COLUMNS, Column, Reading

from ..common.display import bullets, plain, show_table
from ..common.downloads import download_button
from ..common.inputs import edit_button, guarded
from ..frame.access import read_only
from .findings import edit_cells, show_findings
from .options import edit_format, edit_mapping, edit_scales, offer_undo
from .parts import part_of
from .rows import edit_rows
from .slot import FileSlot


def draw_slot(slot: FileSlot[Any], label: str, example: bytes, columns: Sequence[Column] = ()) -> None:
    choose_file(slot, label)
    held = slot.shown
    with st.container(horizontal=True, vertical_alignment="center"):
        if saved := slot.saved:
            st.markdown(f":material/description: {plain(words.isolated(saved.about.name))}", width="content")
            if not read_only():
                edit_button(
                    "Remove", slot.remove, key=f"{slot.part}-remove", type="tertiary", icon=":material/close:"
                )
        download_button("Template", example, f"{slot.part.replace(' ', '_')}_template.csv", type="tertiary")
        if columns:
            with st.popover("Columns", type="tertiary", icon=":material/help:"):
                describe_columns(columns)
    if held is None:
        return
    reading = slot.reading(held)
    if reading.log.problems:
        st.markdown(f"**{plain(refusal_sentence(held.about.name, reading))}**")
        show_refusal(slot, reading)
    else:
        show_findings(slot, reading, reading.log.warnings, st.warning)
        if left_out := [sentence for sentence in reading.log.left_out if sentence in reading.log.notes]:
            st.caption(bullets(left_out))
        with st.expander("How it was read"):
            if reading.columns is not PAIR_COLUMNS:
                edit_rows(slot, reading)
            show_reading(slot, reading)
            edit_cells(slot, reading)


def choose_file(slot: FileSlot[Any], label: str) -> None:
    choose_files(slot.part, label, lambda files: slot.offer(files[0][1], files[0][0]), several=False)


def choose_files(
    key: str, label: str, use: Callable[[list[tuple[str, bytes]]], object], several: bool = True
) -> None:
    """`use` receives each file's name and content. The box then empties, since they live in the study."""
    if read_only():
        return
    turn = f"uploads of {key}"
    box = f"{key}-upload-{st.session_state.get(turn, 0)}"

    def take() -> None:
        if chosen := st.session_state[box]:
            st.session_state[turn] = st.session_state.get(turn, 0) + 1
            use([(file.name, file.getvalue()) for file in (chosen if several else [chosen])])

    kinds = f"Any of: {', '.join(FILE_TYPES)}."
    st.file_uploader(
        plain(label), accept_multiple_files=several, key=box, on_change=guarded(take), help=kinds
    )


def describe_columns(columns: Sequence[Column]) -> None:
    rows = [(c.name, c.meaning, "required" if c.required else c.when_absent or "optional") for c in columns]
    show_table(
        pd.DataFrame(rows, columns=["Heading", "Meaning", "When absent"]), height="content", width="content"
    )


def refusal_sentence(name: str, reading: Reading[Any]) -> str:
    problems = words.count(len(reading.log.problems), "problem")
    if faulty := [f"“{words.isolated(part)}”" for part, own in reading.parts.items() if own.log.problems]:
        return f"Settle {problems} in {words.listing(faulty)} before the lists can be used."
    return f"“{words.isolated(name)}” has {problems} to settle before it can be used."


def show_refusal(slot: FileSlot[Any], reading: Reading[Any]) -> None:
    problems = reading.log.problems
    offer_discard(slot)
    show_findings(slot, reading, problems, st.error)
    if reading.parts:  # the rest concerns the first list that has problems
        slot, reading = part_of(slot, reading, next((p.part for p in problems if p.part), ""))
        problems = reading.log.problems
        if reading.parts:
            offer_undo(slot)
            return
    asks_columns = any(problem.ask == "columns" for problem in problems)
    rows = sorted({row for problem in problems for row in problem.rows})
    if asks_columns or rows:  # the cells help in choosing a column, too
        edit_cells(slot, reading, None if asks_columns else rows)
    needs_mapping = any(problem.ask == "columns" and not problem.unmapped for problem in problems)
    with st.expander("How it was read", expanded=needs_mapping):
        if reading.mapping and reading.columns is not PAIR_COLUMNS:
            edit_rows(slot, reading)
        show_reading(slot, reading)
        if not (asks_columns or rows):
            edit_cells(slot, reading)


def offer_discard(slot: FileSlot[Any]) -> None:
    if slot.draft:
        with st.container(horizontal=True, vertical_alignment="center"):
            if slot.study.id:
                st.caption("Nothing in the open study has changed.", width="content")
            st.button(
                "Cancel",
                key=f"{slot.part}-discard",
                type="tertiary",
                icon=":material/close:",
                on_click=slot.discard_draft,
            )


def show_reading(slot: FileSlot[Any], reading: Reading[Any]) -> None:
    """Which heading holds what, the other answers, and what was interpreted or dropped."""
    if not read_only():
        if reading.mapping or reading.columns is not PAIR_COLUMNS or reading.log.problems:
            edit_mapping(slot, reading)
        edit_scales(slot, reading, "format")
        edit_format(slot, reading)
        offer_undo(slot)
    if reading.log.notes:
        st.caption(bullets(reading.log.notes))
