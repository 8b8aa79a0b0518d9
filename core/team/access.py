"""Who may do what on a team server, as Streamlit's secrets.toml says."""

import ipaddress
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..common import words
from ..errors import InputError, InputFault

RISK_FLAG = "--without-sign-in"
RISK_VARIABLE = "BRANCHFOLD_WITHOUT_SIGN_IN"
_AUTH_KEYS = ("redirect_uri", "cookie_secret", "client_id", "client_secret", "server_metadata_url")
_ROLES = ("analysts", "reviewers")


@dataclass(frozen=True)
class User:
    """Without sign-in, everyone is this default: nameless, and allowed everything."""

    name: str = ""
    can_edit: bool = True
    can_approve: bool = True

    @property
    def can_read(self) -> bool:
        return self.can_edit or self.can_approve


NOBODY = User(can_edit=False, can_approve=False)


@dataclass(frozen=True)
class Team:
    """Email addresses in lower case."""

    analysts: frozenset[str]
    reviewers: frozenset[str]

    def member(self, claims: Mapping[str, Any]) -> User:
        """The user that an identity provider's claims describe."""
        email = str(claims.get("email") or "").strip().lower()
        if not email or str(claims.get("email_verified")).lower() == "false":
            return NOBODY
        return User(email, email in self.analysts, email in self.reviewers)


def read_team(secret_files: Iterable[str]) -> Team | None:
    """None when sign-in is not set up. Streamlit takes a broken file for none, and lets everyone in."""
    secrets: dict[str, Any] = {}
    for path in filter(Path.exists, map(Path, secret_files)):
        try:
            secrets |= tomllib.loads(path.read_text(encoding="utf-8-sig"))
        except (OSError, ValueError) as error:
            raise InputError(f"{path} cannot be read ({error}). Fix it, and start again.") from None
    if "auth" not in secrets and "access" not in secrets:
        return None
    auth, access = (
        table if isinstance(table := secrets.get(name), dict) else {} for name in ("auth", "access")
    )
    problems = []
    if missing := [key for key in _AUTH_KEYS if not auth.get(key)]:
        problems.append(InputFault(f"[auth] in secrets.toml lacks {words.listing(missing)}.", "Add each."))
    lists = [access.get(role, []) for role in _ROLES]
    well_formed = all(isinstance(one, list) and all(isinstance(e, str) for e in one) for one in lists)
    if not (well_formed and any(lists) and set(access) <= set(_ROLES)):
        remedy = 'Write it like analysts = ["…@…"] and reviewers = ["…@…"].'
        problems.append(InputFault("[access] in secrets.toml must list people by email address.", remedy))
    if problems:
        raise InputError(problems)
    return Team(*(frozenset(email.strip().lower() for email in one) for one in lists))


def check_exposure(address: str | None, team: Team | None, risk_accepted: bool) -> None:
    """Refuse to serve other machines without sign-in. No address means every interface."""
    if not (team or risk_accepted or _is_loopback(address or "")):
        raise InputError(
            f"Serving on {address or 'every address'} would let anyone on the network read and change every "
            f"study. Set up sign-in (docs/deployment.md), or accept that with: branchfold serve {RISK_FLAG}"
        )


def _is_loopback(address: str) -> bool:
    try:
        return ipaddress.ip_address(address).is_loopback
    except ValueError:
        return address == "localhost"
