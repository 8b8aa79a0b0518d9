"""A proposal as one HTML file that opens offline and prints on A4 or Letter."""

from datetime import date
from pathlib import Path

import jinja2
import pandas as pd
import plotly.graph_objects as go
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from ..figures.front import front_chart
from ..figures.plan import MANY_MOVES, balance_chart, cost_chart, plan_view
from ..merger import tables
from ..merger.wording import FAIRNESS_MEANING, front_remarks, proof_sentence
from ..proposal import Proposal
from ..proposal.comparison import key_figures
from ..proposal.settings_text import settings_in_force

# Pixels between the margins of a page. Figures keep this width on screen, as printing does not redraw them.
_WIDTH = 680
_SHOWN = ("Branches closed", "One-off cost", "Fairness", "People moved", "People laid off", "Payback")
_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent), autoescape=True, undefined=jinja2.StrictUndefined
)


def briefing(proposal: Proposal) -> bytes:
    problem, plan, currency = proposal.problem, proposal.plan, proposal.currency
    view, figures = plan_view(problem, plan, len(plan.transfers) < MANY_MOVES), key_figures(proposal)
    whole_map = view.folium_map()
    whole_map.options.update(zoom_control=False, scroll_wheel_zoom=False)
    page = _TEMPLATES.get_template("briefing.html").render(
        proposal=proposal,
        today=f"{date.today().day} {date.today():%B %Y}",
        width=_WIDTH,
        figures={label: figures[label].text for label in _SHOWN if label in figures},
        proof=proof_sentence(plan),
        remarks=front_remarks(proposal.front),
        fairness_meaning=FAIRNESS_MEANING,
        map=whole_map.get_root().render(),
        legend=Markup(view.legend_html()),
        plotly=Markup(get_plotlyjs()),
        curve=_drawn(front_chart(proposal.front, proposal.position, currency, 290)),
        costs=_drawn(cost_chart(plan, currency, 130)),
        balance=_drawn(balance_chart(plan, 0)),
        brands=_cells(tables.brand_table(plan)),
        closures=_cells(tables.closure_table(problem, plan).drop(columns=["Id", "Staff"])),
        impact=proposal.impact.sentences(currency),
        settings=settings_in_force(proposal),
    )
    return page.encode()


def _drawn(figure: go.Figure) -> Markup:
    figure.update_layout(template="plotly_white", width=_WIDTH, font={"size": 12, "family": "sans-serif"})
    return Markup(figure.to_html(full_html=False, include_plotlyjs=False, config={"staticPlot": True}))


def _cells(table: pd.DataFrame) -> dict[str, object]:
    def text(cell: object) -> str:
        return f"{round(cell, 2):,.15g}".replace("nan", "") if isinstance(cell, int | float) else str(cell)

    return {
        "headings": list(table),
        "numeric": [pd.api.types.is_numeric_dtype(kind) for kind in table.dtypes],
        "rows": [[text(cell) for cell in row] for row in table.astype(object).itertuples(index=False)],
    }
