"""What the server does once, before its first request."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import streamlit as st
from streamlit import config, net_util
from streamlit.web.server.server_util import get_url

from branchfold.core.errors import InputError
from branchfold.core.team.access import read_team
from branchfold.core.team.hosts import own_hosts

_HOSTS = "server.allowedHosts"


@asynccontextmanager
async def lifespan(_app: object) -> AsyncIterator[None]:
    ask_no_outside_service()
    allow_own_hosts()
    config.on_config_parsed(allow_own_hosts, force_connect=True)  # an edited config.toml resets the option
    print(f"Branchfold is at {address_to_open()}\nPress Ctrl-C to stop it.", flush=True)
    yield


def ask_no_outside_service() -> None:
    """Streamlit would look up this machine's public address whenever a page of another site connects."""
    net_util.get_external_ip = net_util.get_internal_ip = lambda: None  # type: ignore[assignment]


def allow_own_hosts() -> None:
    hosts = own_hosts(st.get_option("server.address"), _sign_in_url())
    config.set_option(_HOSTS, list(dict.fromkeys([*st.get_option(_HOSTS), *hosts])))


def address_to_open() -> str:
    if url := _sign_in_url():
        return url.replace("{port}", str(st.get_option("server.port"))).removesuffix("/oauth2callback")
    host = own_hosts(st.get_option("server.address"))[0]
    return get_url(f"[{host}]" if ":" in host else host)


def _sign_in_url() -> str:
    try:
        team = read_team(st.get_option("secrets.files"))
    except InputError:  # every page says what is wrong, and lets nobody in
        return ""
    return team.sign_in_url if team else ""
