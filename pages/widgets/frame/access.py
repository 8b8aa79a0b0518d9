"""Who is looking, and the sign-in page for everyone else."""

import os
from collections.abc import Mapping
from typing import Any

import streamlit as st

from branchfold.core.errors import BranchfoldError
from branchfold.core.team.access import NOBODY, RISK_VARIABLE, Team, User, check_exposure, read_team

_REMEMBER = "<script>sessionStorage.setItem('branchfold-link', location.href)</script>"
_RETURN = """<script>{
const link = sessionStorage.getItem('branchfold-link');
sessionStorage.removeItem('branchfold-link');
if (link && new URL(link).search) location.replace(link);
}</script>"""


def _team() -> Team | None:
    """Read afresh each time, so that taking someone off a list shuts them out at their next click."""
    team = read_team(st.get_option("secrets.files"))
    check_exposure(st.get_option("server.address"), team, os.environ.get(RISK_VARIABLE) == "1")
    return team


def user_with(claims: Mapping[str, Any]) -> User:
    """The user whose sign-in cookie holds these claims. Raises InputError if sign-in is set up wrongly."""
    if (team := _team()) is None:
        return User()
    return team.member(claims) if claims.get("is_logged_in") else NOBODY


def current_user() -> User:
    return user_with(st.user.to_dict())


def editor() -> User:
    """The current user, who must be an analyst."""
    if not (user := current_user()).can_edit:
        raise BranchfoldError("Only an analyst can change a study.")
    return user


def read_only() -> bool:
    return not current_user().can_edit


def return_to_link() -> None:
    """Signing in always ends at the first page, so the browser itself remembers the link that was opened."""
    if current_user().name:
        st.html(_RETURN, unsafe_allow_javascript=True)


def show_sign_in_page() -> None:
    st.title("Branchfold", anchor=False)
    team, claims = _team(), st.user.to_dict()
    if team and claims.get("is_logged_in") and not team.has_expired(claims):
        st.text(f"Your account has no access. {team.refusal(claims)}")
        st.button("Sign out", on_click=st.logout)
    else:
        ended = "Your sign-in has expired, and your work is saved. " if claims.get("is_logged_in") else ""
        st.markdown(f"{ended}Sign in to see your team's studies.")
        st.button("Sign in", type="primary", on_click=st.login)
        st.html(_REMEMBER, unsafe_allow_javascript=True)
