"""`branchfold serve`: start the dashboard."""

import tomllib
from pathlib import Path
from typing import Annotated

import typer

ROOT = Path(__file__).resolve().parents[2]


def register(app: typer.Typer) -> None:
    app.command()(serve)

    @app.callback(invoke_without_command=True)
    def serve_by_default(context: typer.Context) -> None:
        if context.invoked_subcommand is None:
            serve()


def serve(port: Annotated[int, typer.Option(min=1, max=65535, help="Port to listen on.")] = 8501) -> None:
    """Start the dashboard."""
    from streamlit.web import cli

    flags = {**_shipped_options(), "server.port": port}
    cli.main(["run", str(ROOT / "app.py"), *(f"--{key}={value}" for key, value in flags.items())])


def _shipped_options() -> dict[str, object]:
    """The options that guard privacy, as flags: another config file in the working folder cannot undo them."""
    config = tomllib.loads((ROOT / ".streamlit" / "config.toml").read_text(encoding="utf-8"))
    return {
        "server.address": config["server"]["address"],
        "browser.gatherUsageStats": config["browser"]["gatherUsageStats"],
    }
