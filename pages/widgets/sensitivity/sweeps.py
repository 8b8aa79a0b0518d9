"""What the three analyses of the Sensitivity page share."""

import streamlit as st
from pydantic import Field

from branchfold.core.common.values import Value, fingerprint

from ..common.results import Task, start_button
from ..frame.session import OpenStudy


class Grids(Value):
    steps: int = Field(default=6, ge=2, le=21)
    spacings: int = Field(default=7, ge=2, le=50)
    widest_spacing: float | None = Field(default=None, gt=0)  # None is twice the minimum spacing


def sweep_inputs(study: OpenStudy, *more: str | Value) -> str:
    search = study.settings.search.changed(points=2, grid="fairness")  # these two shape only the front
    return fingerprint(study.problem().fingerprint, search, *more)


def offer_again(study: OpenStudy, task: Task) -> None:
    st.warning("This was stopped before it finished, so it is partial.")
    start_button(study, task, "Run it again")
