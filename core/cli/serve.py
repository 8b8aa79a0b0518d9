"""`branchfold serve`: start the dashboard."""

import os
from pathlib import Path
from typing import Annotated

import typer

from ... import __version__
from ..errors import InputError
from ..team.access import RISK_FLAG, RISK_VARIABLE, check_exposure, read_team
from ..team.hosts import HOST_FLAG, checked_host
from .output import reporting_errors, say, tell

ROOT = Path(__file__).resolve().parents[2]


def register(app: typer.Typer) -> None:
    app.command()(serve)

    @app.callback(invoke_without_command=True)
    def serve_by_default(
        context: typer.Context,
        version: Annotated[bool, typer.Option("--version", help="Print the version, and stop.")] = False,
    ) -> None:
        if version:
            say(f"branchfold {__version__}")
            raise typer.Exit
        if context.invoked_subcommand is None:
            serve()


def serve(
    port: Annotated[int, typer.Option(min=1, max=65535, help="Port to listen on.")] = 8501,
    address: Annotated[str, typer.Option(help="Any but loopback needs sign-in.")] = "127.0.0.1",
    secrets: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Sign-in settings, if not .streamlit/secrets.toml.")
    ] = None,
    without_sign_in: Annotated[
        bool, typer.Option(RISK_FLAG, help="Accept that anyone who reaches it can read and change all.")
    ] = False,
    host: Annotated[
        list[str] | None,
        typer.Option(HOST_FLAG, metavar="NAME", help="A further host name to answer to. Repeat it for more."),
    ] = None,
) -> None:
    """Start the dashboard."""
    from streamlit.web import cli

    usual = [folder / ".streamlit" / "secrets.toml" for folder in (Path.home(), Path.cwd(), ROOT)]
    files = [str(path.resolve()) for path in ([secrets] if secrets else usual)]
    with reporting_errors():
        team = read_team(files)
        if secrets and team is None:
            raise InputError(f"“{secrets}” holds no sign-in settings. See docs/deployment.md.")
        check_exposure(address, team, without_sign_in)
        hosts = [checked_host(entry) for entry in host or ()]
    if without_sign_in and team is None:
        os.environ[RISK_VARIABLE] = "1"
        tell("Warning: there is no sign-in. Anyone who reaches this address can read and change every study.")
    # As flags, these cannot be undone by another Streamlit configuration on the machine.
    flags = [f"--server.address={address}", f"--server.port={port}", "--browser.gatherUsageStats=false"]
    flags += ["--logger.hideWelcomeMessage=true", *(f"--server.allowedHosts={name}" for name in hosts)]
    cli.main(["run", str(ROOT / "app.py"), *flags, *(f"--secrets.files={file}" for file in files)])
