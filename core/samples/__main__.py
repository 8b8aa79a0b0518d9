"""Solve the samples again, and store the Pareto fronts that they open with."""

from ..merger import plan_front
from ..study import Settings
from . import QOM_FRONT_FILE, qom

QOM_FRONT_FILE.write_text(plan_front(Settings().problem(qom())).model_dump_json() + "\n", encoding="utf-8")
