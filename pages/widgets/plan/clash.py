"""Why no plan exists, with a button for each change that would fix it."""

from collections.abc import Callable

import streamlit as st

from branchfold.core.errors import BranchfoldError
from branchfold.core.merger import ClashError

from ..common.display import plain, show_error
from ..common.inputs import edit_button
from ..frame.access import read_only
from ..frame.session import OpenStudy


def show_clash(study: OpenStudy, then: Callable[[], object], error: BranchfoldError) -> None:
    """`then` runs after a remedy is applied."""
    show_error(error)
    if not isinstance(error, ClashError) or read_only():
        return

    def apply(changes: dict[str, object]) -> None:
        settings, rules = study.settings, dict(changes)
        search = settings.search.changed(min_fairness=rules.pop("fairness", settings.search.min_fairness))
        study.update(rules=settings.rules.changed(**rules), search=search)
        then()

    with st.container(horizontal=True):
        for position, remedy in enumerate(error.clash.remedies):
            edit_button(plain(f"Try {remedy.phrase}"), apply, remedy.changes, key=f"remedy-{position}")
