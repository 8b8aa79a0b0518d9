"""Why no plan exists, with a button for each change that would mend it."""

from collections.abc import Callable

import streamlit as st

from core.errors import BranchfoldError
from core.merger import ClashError

from .access import read_only
from .display import plain, show_error
from .inputs import edit_button
from .session import OpenStudy


def show_clash(study: OpenStudy, then: Callable[[], object], error: BranchfoldError) -> None:
    """`then` runs after a remedy is applied."""
    show_error(error)
    if not isinstance(error, ClashError) or read_only():
        return

    def apply(changes: dict[str, object]) -> None:
        study.update(rules=study.settings.rules.changed(**changes))
        then()

    with st.container(horizontal=True):
        for position, remedy in enumerate(error.clash.remedies):
            edit_button(plain(f"Try {remedy.phrase}"), apply, remedy.changes, key=f"remedy-{position}")
