"""Generate the synthetic sample again, and store the Pareto fronts that the samples open with."""

from ..merger import plan_front
from ..study import Settings
from . import QOM_FRONT_FILE, qom
from .indiana_sample import generated_files

for file, text in generated_files().items():
    file.write_bytes(text.encode())
QOM_FRONT_FILE.write_text(plan_front(Settings().problem(qom())).model_dump_json() + "\n", encoding="utf-8")
