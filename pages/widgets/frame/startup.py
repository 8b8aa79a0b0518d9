"""What the server does once, before its first request."""

import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from importlib import import_module

import streamlit as st
from streamlit import config, net_util
from streamlit.web.server.server_util import get_url

from branchfold.core.errors import InputError
from branchfold.core.team.access import read_team
from branchfold.core.team.hosts import own_hosts

_HOSTS = "server.allowedHosts"


def _import_pages() -> None:
    with suppress(InputError):  # a variable is set wrongly, which the first page then reports
        import_module(".navigation", __package__)


# It runs while the browser opens and loads Streamlit's own scripts.
_importer = threading.Thread(target=_import_pages, daemon=True)


@asynccontextmanager
async def lifespan(_app: object) -> AsyncIterator[None]:
    ask_no_outside_service()
    allow_own_hosts()
    config.on_config_parsed(allow_own_hosts, force_connect=True)  # an edited config.toml resets the option
    print(f"Branchfold is at {address_to_open()}\nPress Ctrl-C to stop it.", flush=True)
    _importer.start()
    yield


def wait_for_imports() -> None:
    """Before any page runs, since two threads that import the same packages can see them half made."""
    if _importer.is_alive():
        _importer.join()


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
