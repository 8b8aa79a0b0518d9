"""Checks on every request, for the routes that Streamlit serves without running a page."""

import asyncio
import json
from typing import Any

import streamlit as st
from starlette.datastructures import MutableHeaders
from starlette.middleware import Middleware
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from starlette.websockets import WebSocketClose
from streamlit.auth_util import get_cookie_with_chunks
from streamlit.web.server.server_util import AUTH_COOKIE_NAME, get_cookie_secret
from streamlit.web.server.starlette.starlette_app_utils import decode_signed_value
from streamlit.web.server.starlette.starlette_websocket import is_host_allowed

from branchfold.core.errors import BranchfoldError
from branchfold.core.team.access import User
from branchfold.core.team.hosts import HOST_FLAG

from .access import user_with
from .startup import wait_for_imports

_UPLOADS, _DOWNLOADS = "/_stcore/upload_file/", "/media/"
_HEALTH = "/_stcore/health"  # a load balancer asks for it by address, and it tells nothing


class Guard:
    """Refuses unknown hosts, uploads from all but analysts, and downloads by those who may not read."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_uncached(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message)["Cache-Control"] = "private, no-store"
            await send(message)

        if scope["type"] == "lifespan":
            await self.app(scope, receive, send)
        elif reason := _refusal(HTTPConnection(scope)):
            refuse = PlainTextResponse(reason, 403) if scope["type"] == "http" else WebSocketClose(1008)
            await refuse(scope, receive, send)
        elif scope["type"] == "websocket":
            await asyncio.to_thread(wait_for_imports)
            await self.app(scope, receive, send)
        else:  # a proxy that kept a download would serve it to anyone
            await self.app(scope, receive, send_uncached if _is_under(_DOWNLOADS, scope) else send)


MIDDLEWARE = Middleware(Guard)


def _is_under(route: str, scope: Scope) -> bool:
    base = st.get_option("server.baseUrlPath").strip("/")
    path: str = scope["path"].removeprefix(scope.get("root_path", ""))
    return path.startswith(f"/{base}{route}" if base else route)


def _refusal(request: HTTPConnection) -> str | None:
    if not (is_host_allowed(request.headers.get("host")) or _is_under(_HEALTH, request.scope)):
        return (
            "Branchfold does not answer to this host name. If it is the right one, ask whoever runs the "
            f"server to start it with: branchfold serve {HOST_FLAG} NAME"
        )
    try:
        if _is_under(_UPLOADS, request.scope) and not _user(request).can_edit:
            return "Only an analyst who is signed in can upload a file."
        if _is_under(_DOWNLOADS, request.scope) and not _user(request).can_read:
            return "Sign in to Branchfold, and download this again."
    except BranchfoldError:
        return "This server's sign-in is not set up properly. Its first page says how."
    return None


def _user(request: HTTPConnection) -> User:
    def signed_cookie(name: str) -> bytes | None:
        return decode_signed_value(get_cookie_secret(), name, request.cookies.get(name, ""))

    claims: dict[str, Any] = json.loads(get_cookie_with_chunks(signed_cookie, AUTH_COOKIE_NAME) or "{}")
    return user_with(claims)
