"""The routes of a team server on loopback, asked without a browser."""

import http.client
import json
import secrets
import sys
import time

import pytest
from streamlit.web.server.starlette.starlette_app_utils import create_signed_value

from tests.browser.driver import Server

SECRET = secrets.token_hex()
UPLOAD, DOWNLOAD, STREAM = "/_stcore/upload_file/session/file", "/media/file.html", "/_stcore/stream"
HANDSHAKE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "MDEyMzQ1Njc4OWFiY2RlZg==",
}


@pytest.fixture(scope="module")
def ask(tmp_path_factory):
    home = tmp_path_factory.mktemp("team")
    (home / "secrets.toml").write_text(f"""
        [auth]
        redirect_uri = "https://branchfold.bank.example/oauth2callback"
        cookie_secret = "{SECRET}"
        client_id = "branchfold"
        client_secret = "unused"
        server_metadata_url = "http://127.0.0.1/unused"
        [access]
        analysts = ["analyst@bank.example"]
        reviewers = ["reviewer@bank.example"]
        sign_in_hours = 2
    """)
    server = Server(home)
    flags = [f"--server.port={server.port}", f"--secrets.files={home / 'secrets.toml'}"]
    server._command = [sys.executable, "-m", "streamlit", "run", "app.py", *flags]

    def asked(path, method="GET", **headers):
        connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=60)
        connection.request(method, path, headers=headers | (HANDSHAKE if path == STREAM else {}))
        response = connection.getresponse()
        response.text = response.read().decode() if response.status != 101 else ""
        connection.close()
        return response

    with server:
        yield asked


def cookie(role, hours_ago=0, secret=SECRET):
    claims = {"email": f"{role}@bank.example", "is_logged_in": True, "iat": time.time() - 3600 * hours_ago}
    return "_streamlit_user=" + create_signed_value(secret, "_streamlit_user", json.dumps(claims)).decode()


def test_it_answers_only_to_its_own_host_names(ask):
    for host in ("localhost:8501", "127.0.0.1", "[::1]:8501", "branchfold.bank.example"):
        assert (ask("/", Host=host).status, ask(STREAM, Host=host).status) == (200, 101)
    for host in ("other.example", "localhost.other.example"):
        assert [ask(path, Host=host).status for path in ("/", STREAM, DOWNLOAD)] == [403] * 3
    assert "--host NAME" in ask("/", Host="other.example").text
    assert ask("/_stcore/health", Host="other.example").status == 200


def test_only_an_analyst_can_upload(ask):
    refused = ("", cookie("reviewer"), cookie("other"), cookie("analyst", 3), cookie("analyst", secret="old"))
    assert all("Only an analyst" in ask(UPLOAD, "PUT", Cookie=one).text for one in refused)
    assert "XSRF" in ask(UPLOAD, "PUT", Cookie=cookie("analyst", 1)).text  # Streamlit's own check comes next


def test_only_those_who_may_read_can_download(ask):
    assert [ask(DOWNLOAD, Cookie=one).status for one in ("", cookie("other"), cookie("reviewer", 3))] == [
        403
    ] * 3
    admitted = ask(DOWNLOAD, Cookie=cookie("reviewer"))
    assert (admitted.status, admitted.headers["Cache-Control"]) == (404, "private, no-store")
