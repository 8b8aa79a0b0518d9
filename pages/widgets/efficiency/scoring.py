"""Scoring a study: its scores, their use as weights, and remedies for settings that fail or mislead."""

import streamlit as st

from branchfold.core.common.values import fingerprint
from branchfold.core.common.words import count
from branchfold.core.dea import DeaSettings, Scorecard, unusable_branches
from branchfold.core.errors import BranchfoldError
from branchfold.core.network import Network

from ..common.display import plain, show_error, show_lines
from ..common.inputs import bound, edit_button
from ..frame.session import OpenStudy


@st.cache_resource(max_entries=8, show_spinner="Scoring…")
def _scorecard(inputs: str, _network: Network, _settings: DeaSettings) -> Scorecard:
    return Scorecard.of(_network.branches, _settings, _network.labels)


def scorecard(network: Network, settings: DeaSettings) -> Scorecard:
    return _scorecard(fingerprint(network.fingerprint, settings), network, settings)


def saved_scorecard(study: OpenStudy, network: Network) -> tuple[Scorecard | None, BranchfoldError | None]:
    """Score the saved settings, giving the scorecard or else the error; neither if there are none."""
    try:
        return scorecard(network, study.settings.dea) if study.settings.dea.ready else None, None
    except BranchfoldError as error:
        return None, error


def adopt(study: OpenStudy, network: Network, settings: DeaSettings) -> None:
    scorecard(network, settings)  # settings that cannot be scored are never saved
    study.update(dea=settings, weighting="dea")
    study.redraw()


def choose_weighting(study: OpenStudy, network: Network) -> None:
    settings = study.settings
    names = {"dea": "These scores"} if settings.dea.ready or settings.weighting == "dea" else {}
    if "efficiency" in network.measures:
        names["column"] = "The file's efficiency column"
    names["equal"] = "Equal weights"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("**The merger model weighs branches by**", width="content")
        bound(
            st.radio,
            "Weights in the merger model",
            settings.weighting if settings.weighting in names else "equal",
            lambda weighting: study.update(weighting=weighting),
            "weighting",
            options=list(names),
            format_func=names.__getitem__,
            horizontal=True,
            label_visibility="collapsed",
        )


def show_refusal(
    study: OpenStudy,
    network: Network,
    settings: DeaSettings,
    error: BranchfoldError,
    key: str = "leave-out-saved",
) -> None:
    show_error(error)
    if unusable := unusable_branches(network.branches, settings):
        without = settings.changed(left_out=settings.left_out + unusable)
        label = f"Leave out {count(len(unusable), 'branch')} and score the rest"
        edit_button(label, adopt, study, network, without, key=key)


def show_warnings(study: OpenStudy, network: Network, card: Scorecard) -> None:
    show_lines(st.warning, card.scores.warnings)
    if outliers := card.scores.outliers:
        without = study.settings.dea.changed(left_out=study.settings.dea.left_out + outliers)

        def leave_out() -> None:
            scorecard(network, without)
            study.update(dea=without)

        who = (
            plain(card.labels[network.row_of[outliers[0]]])
            if len(outliers) == 1
            else f"these {len(outliers):,}"
        )
        edit_button(f"Leave {who} out of the frontier", leave_out, type="primary")
