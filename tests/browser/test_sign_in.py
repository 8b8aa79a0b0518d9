"""A team server, against a mock identity provider on loopback."""

import secrets

import pytest
from oidc_provider_mock import User, run_server_in_thread

from branchfold.core.store import Database, Scenarios, Studies
from tests import examples
from tests.browser.driver import Server
from tests.jobs.tasks import wait_until


@pytest.fixture
def team_server(browser, tmp_path):
    people = [
        User(sub=role, claims={"email": f"{role}@bank.example"}) for role in ("analyst", "reviewer", "other")
    ]
    with run_server_in_thread(user_claims=people) as provider:
        server = Server(tmp_path, arguments=["--secrets", str(tmp_path / "secrets.toml")])
        (tmp_path / "secrets.toml").write_text(f"""
            [auth]
            redirect_uri = "{server.url}/oauth2callback"
            cookie_secret = "{secrets.token_hex()}"
            client_id = "branchfold"
            client_secret = "{secrets.token_hex()}"
            server_metadata_url = "http://127.0.0.1:{provider.server_port}/.well-known/openid-configuration"
            [access]
            analysts = ["analyst@bank.example"]
            reviewers = ["reviewer@bank.example"]
        """)
        with server:
            yield server


def test_signing_in_returns_to_the_link_with_the_rights_of_the_role(team_server, new_tab):
    scenarios, solved = Scenarios(Database(team_server.home)), examples.proposal("Secret plan")
    study = examples.stored_study(team_server.home, solved, "Secret study")
    scenario = scenarios.save(study, solved)
    link = f"scenarios?scenario={scenario}"

    def sees_nothing(tab):
        return not any(words in tab.page.content() for words in ("Secret", "Closing", "Kosar"))

    def signed_in(role):
        tab = new_tab(team_server, private=True).open(link).see("Sign in to see")
        assert sees_nothing(tab)
        tab.page.get_by_role("button", name="Sign in").click()
        tab.page.get_by_role("button", name=role, exact=True).click()
        tab.page.wait_for_url(f"{team_server.url}/**")
        tab.outside.clear()  # the mock's own page asks for a style sheet, which was blocked
        return tab

    assert sees_nothing(signed_in("other").see("Your account has no access"))

    analyst = signed_in("analyst").see("Secret plan")  # signing in returns to the link
    assert analyst.main.get_by_role("button", name="Approve").count() == 0
    analyst.press("Propose").see("Marked as proposed")

    reviewer = signed_in("reviewer").see("Secret plan")
    reviewer.fill("Your comment", "Agreed.").press("Add comment")
    reviewer.press("Approve").press("Approve and freeze").see("Approved, frozen")
    assert [(comment.author, comment.status) for comment in scenarios.comments(scenario)] == [
        ("analyst@bank.example", "proposed"),
        ("reviewer@bank.example", None),
        ("reviewer@bank.example", "approved"),
    ]

    # The cookie that the provider's sign-in set opens the guarded routes, until it expires.
    assert b"approved" in reviewer.open(link).press("Export").download("Briefing").lower()
    analyst.go("Data").upload(examples.MARKUP_FILE)
    wait_until(lambda: len(Studies(scenarios.database).all()) == 2, 60)
    with (team_server.home / "secrets.toml").open("a") as file:
        file.write("sign_in_hours = 0.0001")
    assert sees_nothing(reviewer.open(link).see("Your sign-in has expired"))
