"""Who is looking, and the sign-in page for everyone else."""

import os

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


def current_user() -> User:
    if (team := _team()) is None:
        return User()
    return team.member(st.user.to_dict()) if st.user.get("is_logged_in") else NOBODY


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
    if st.user.get("is_logged_in"):
        st.markdown("Your account has no access. Ask whoever runs this server to list your email address.")
        st.button("Sign out", on_click=st.logout)
    else:
        st.markdown("Sign in to see your team's studies.")
        st.button("Sign in", type="primary", on_click=st.login)
        st.html(_REMEMBER, unsafe_allow_javascript=True)
