"""Generate the synthetic sample again, and store the Pareto fronts that the samples open with."""

from ..merger import plan_front
from ..study import Settings
from . import QOM_FRONT_FILE, indiana, indiana_settings, qom
from .indiana_sample import INDIANA_FRONT_FILE, generated_files

for file, text in generated_files().items():
    file.write_bytes(text.encode())

network = indiana()
for file, branches, settings in (
    (QOM_FRONT_FILE, qom(), Settings()),
    (INDIANA_FRONT_FILE, network, indiana_settings(network)),
):
    front = plan_front(settings.problem(branches), settings.search)
    file.write_bytes(front.model_dump_json().encode() + b"\n")
