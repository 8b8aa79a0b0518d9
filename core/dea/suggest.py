"""A first choice of measures, from the names of the columns."""

import re

import pandas as pd

from .settings import DeaSettings

# The first match decides, so that “income per employee” and “closure cost” are not taken for inputs.
_KINDS = (
    ("", r"closure|transfer|layoff|lay off|capacity|efficiency|score"),
    ("", r"\b(per|id|code|rate|ratio|share|margin)\b"),
    ("", r"arrears|non ?performing|\bnpls?\b|\bbad\b|overdue|loss|complaint|معوق"),
    ("inputs", r"^in |\binputs?\b"),
    ("outputs", r"^out |\boutputs?\b"),
    ("inputs", r"staff|employee|personnel|head ?count|\bftes?\b|teller|officer|labou?r|کارکنان|کارمند|پرسنل"),
    ("inputs", r"\barea\b|floor|\bsq ?(m|ft)\b|cost|expense|opex|\brent\b|salar|wage|paid|مساحت|متراژ|هزینه"),
    ("outputs", r"loan|lending|mortgage|deposit|transaction|income|revenue|\bfees?\b|sales|account|customer"),
    ("outputs", r"تسهیلات|سپرده|تراکنش|درآمد|کارمزد"),
)
_MAX_PER_SIDE = 6


def suggest_measures(table: pd.DataFrame) -> DeaSettings:
    """Suggest inputs and outputs from the names of a table's complete, non-negative columns.

    The settings are not `ready` if no name suggests an input, or none an output.
    """
    chosen: dict[str, list[str]] = {"inputs": [], "outputs": [], "": []}
    for name, values in table.select_dtypes("number").items():
        words = re.sub(r"[\W_]+", " ", str(name)).casefold()
        kind = next((kind for kind, pattern in _KINDS if re.search(pattern, words)), "")
        if (values >= 0).all() and values.any():
            chosen[kind].append(str(name))
    return DeaSettings(
        inputs=tuple(chosen["inputs"][:_MAX_PER_SIDE]), outputs=tuple(chosen["outputs"][:_MAX_PER_SIDE])
    )
