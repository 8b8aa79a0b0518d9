"""A proposal's closure sheets as one HTML file that prints a page for each closed branch."""

from datetime import date
from pathlib import Path

import jinja2

from ..proposal import Proposal

_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent), autoescape=True, undefined=jinja2.StrictUndefined
)


def closure_sheets(proposal: Proposal) -> bytes:
    """Write a printable page for each branch that the proposal closes, and a last one of assumptions."""
    sheets = proposal.impact.closure_sheets
    page = _TEMPLATES.get_template("closure_sheets.html").render(
        proposal=proposal,
        today=f"{date.today().day} {date.today():%B %Y}",
        sheets=sheets.sheets(proposal.currency) if sheets else [],
    )
    return page.encode()
