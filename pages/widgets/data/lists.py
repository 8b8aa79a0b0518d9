"""The files and sheets that make a network: whose each is, and adding and removing them."""

from typing import Any

import streamlit as st

from branchfold.core.common import words
from branchfold.core.intake import Reading
from branchfold.core.network import Network

from ..common.display import plain
from ..common.inputs import bound, edit_button
from ..frame.access import read_only
from .files import BranchSlot
from .options import name_brand
from .parts import part_of
from .upload import choose_files

_ROLES = {"merging": "A merging bank's branches", "competitors": "Competitors", "unused": "Not used"}


def choose_list(slot: BranchSlot, reading: Reading[Network], key: str) -> tuple[Any, Reading[Network]]:
    """The slot and reading of the list that the user is looking at; or of the only one."""
    used = [label for label, part in reading.parts.items() if part.role != "unused"] or list(reading.parts)
    if not used:
        return slot, reading
    faulty = next((problem.part for problem in reading.log.problems if problem.part in used), used[0])
    label = st.radio("List", used, used.index(faulty), format_func=plain, key=key, horizontal=True)
    return part_of(slot, reading, label)


def edit_lists(slot: BranchSlot, reading: Reading[Network]) -> None:
    files = list(slot.upload.files)
    for label, part in (reading.parts or {files[0]: reading}).items():
        own = part_of(slot, reading, label)[0] if reading.parts else slot
        with st.container(horizontal=True, vertical_alignment="bottom"):
            rows = "" if part.cells is None else f" · {words.count(len(part.cells.text), 'row')}"
            st.markdown(f":material/description: **{plain(words.isolated(label))}**{rows}", width=320)
            if reading.parts:
                bound(
                    st.selectbox,
                    "It holds",
                    part.role,
                    lambda role, own=own: own.change(role=role),  # type: ignore[misc]
                    f"{own.part}-role",
                    options=list(_ROLES),
                    format_func=_ROLES.__getitem__,
                    width=250,
                )
            name_brand(own, part, "lists")
            file = next((name for name in files if label == name or label.startswith(f"{name}, ")), None)
            if file and len(files) > 1 and not read_only():
                edit_button(
                    "Remove" if file == label else "Remove its file",
                    slot.remove_file,
                    file,
                    key=f"{own.part}-remove",
                    type="tertiary",
                    icon=":material/close:",
                )


def offer_to_add(slot: BranchSlot, label: str = "Add a bank's list, or one of competitors") -> None:
    choose_files(f"{slot.part}-add", label, slot.add_files)
