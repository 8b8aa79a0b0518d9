"""Starts the dashboard with its sockets mocked, and prints what it would have asked the network."""

import asyncio
import json
import sys
from unittest import mock

import uvicorn
from streamlit import config
from streamlit.web import cli
from streamlit.web.server.starlette import starlette_server, starlette_websocket

from branchfold.core.cli import build_app

asked = []


def block_the_network(event, arguments):
    if event in (
        "socket.connect",
        "socket.bind",
        "socket.sendto",
        "socket.getaddrinfo",
        "socket.gethostbyaddr",
    ):
        if event != "socket.bind":  # urllib3 binds to loopback as it is imported, to detect IPv6
            asked.append(f"{event} {arguments}")
        raise OSError("blocked")


def run(server, sockets):
    async def start_and_check_an_origin():
        async with sys.modules["app"].startup.lifespan(None):
            starlette_websocket._is_origin_allowed("https://other.example", "localhost")

    server.config.load()
    asyncio.run(start_and_check_an_origin())
    server.started = True
    print(json.dumps({"asked": asked, "hosts": config.get_option("server.allowedHosts")}))


sys.addaudithook(block_the_network)
starlette_server._bind_server_socket = lambda _, address, *rest: (mock.Mock(), address)
uvicorn.Server.run = run
(cli.main if sys.argv[1] == "run" else build_app())(sys.argv[1:])
