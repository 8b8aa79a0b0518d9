import pytest

from branchfold.core.errors import InputError
from branchfold.core.team.access import NOBODY, User, check_exposure, read_team

AUTH = """[auth]
redirect_uri = "http://127.0.0.1:8501/oauth2callback"
cookie_secret = "x"
client_id = "x"
client_secret = "x"
server_metadata_url = "http://127.0.0.1:9400/.well-known/openid-configuration"
"""
ACCESS = '[access]\nanalysts = ["Analyst@bank.example"]\nreviewers = ["reviewer@bank.example"]\n'


@pytest.fixture
def secrets(tmp_path):
    def written(text):
        (path := tmp_path / "secrets.toml").write_text(text)
        return [str(tmp_path / "absent.toml"), str(path)]

    return written


def test_roles_follow_the_lists(secrets):
    team = read_team(secrets(AUTH + ACCESS))
    assert team.member({"email": "ANALYST@bank.example"}) == User("analyst@bank.example", True, False)
    assert team.member({"email": "reviewer@bank.example"}) == User("reviewer@bank.example", False, True)
    assert not team.member({"email": "analyst@bank.example.other.example"}).can_read
    assert team.member({"email": "analyst@bank.example", "email_verified": False}) == NOBODY
    assert team.member({"name": "analyst@bank.example"}) == NOBODY


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (AUTH + ACCESS + "broken [", "cannot be read"),
        (AUTH, "must list people"),
        (AUTH + '[access]\nanalysts = "analyst@bank.example"', "must list people"),
        (AUTH + ACCESS + 'reviewer = ["other@bank.example"]', "must list people"),
        (ACCESS, "lacks redirect_uri"),
    ],
)
def test_half_made_sign_in_lets_nobody_in(secrets, text, words):
    with pytest.raises(InputError, match=words):
        read_team(secrets(text))


@pytest.mark.parametrize("address", ["0.0.0.0", "::", "", None, "192.0.2.1", "localhost.example"])
def test_only_loopback_is_served_without_sign_in_or_consent(secrets, address):
    assert read_team(secrets("other = 1")) is None
    with pytest.raises(InputError, match="--without-sign-in"):
        check_exposure(address, None, False)
    check_exposure(address, None, True)
    check_exposure(address, read_team(secrets(AUTH + ACCESS)), False)
    for loopback in ("127.0.0.1", "::1", "localhost"):
        check_exposure(loopback, None, False)


def test_the_command_refuses_before_it_listens(command, monkeypatch, tmp_path):
    started = []
    monkeypatch.setattr("streamlit.web.cli.main", started.append)
    monkeypatch.setattr("os.environ", {"HOME": str(tmp_path)})
    assert command("serve", "--address", "0.0.0.0").exit_code == 2
    assert command("serve", "--secrets", tmp_path / "absent.toml").exit_code == 2
    assert started == []
    assert "no sign-in" in command("serve", "--address", "0.0.0.0", "--without-sign-in").stderr
    command()
    assert [flags[2] for flags in started] == ["--server.address=0.0.0.0", "--server.address=127.0.0.1"]
