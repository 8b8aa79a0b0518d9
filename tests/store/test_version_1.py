"""What the first release stored, made through its pages. These files are never edited or made again."""

import shutil
from pathlib import Path

import pytest

from branchfold.core.impact import ImpactSettings, Population
from branchfold.core.merger import Perturbation, Plan, PlanFront, Robustness, SpacingSweep, Surface
from branchfold.core.network import Network
from branchfold.core.siting.ahp import JudgementForms
from branchfold.core.siting.expansion import ExpansionRules
from branchfold.core.siting.location import LocationFront
from branchfold.core.siting.location_problem import LocationRules
from branchfold.core.siting.office_problem import OfficeRules
from branchfold.core.siting.offices import OfficeFront
from branchfold.core.store import Database, Scenarios, Studies, import_study
from branchfold.core.store.encoding import RESULT, decode, decode_result
from branchfold.core.study import Choice, Settings
from branchfold.pages.widgets.data.slot import SavedFile
from branchfold.pages.widgets.sensitivity.sweeps import Grids

FOLDER = Path(__file__).with_name("version_1")
KINDS = {
    "network": Network,
    "settings": Settings,
    "choice": Choice,
    "impact": ImpactSettings,
    "population": Population,
    "grids": Grids,
    "shaking": Perturbation,
    "offices rules": OfficeRules,
    "expansion rules": ExpansionRules,
    "expansion weighing": JudgementForms,
    "location rules": LocationRules,
    "result:front": PlanFront,
    "result:reversal": Plan,
    "result:surface": Surface,
    "result:spacing": SpacingSweep,
    "result:robustness": Robustness,
    "result:offices": OfficeFront,
    "result:location": LocationFront,
    "file": bytes,
    "reading": SavedFile,
}


@pytest.fixture(params=["branchfold.sqlite", "study.branchfold"])
def database(request, tmp_path):
    if request.param.endswith(".sqlite"):
        shutil.copy(FOLDER / request.param, tmp_path)
    else:
        import_study(Database(tmp_path), (FOLDER / request.param).read_bytes())
    return Database(tmp_path)


def test_every_part_opens_and_the_front_is_not_stale(studies):
    (study,) = studies.all()
    parts = {}
    for name in studies.revisions(study.id):
        read = decode_result if name.startswith(RESULT) else decode
        parts[name] = read(studies.read(study.id, name), KINDS.get(name) or KINDS[name.split(":")[0]])
    assert set(KINDS) - set(parts) == {"file", "reading"}
    network, settings, (front, inputs) = parts["network"], parts["settings"], parts["result:front"]
    assert network.labels[:2] == ["Bazaar", "Station"]
    assert (settings.currency, settings.rules.locks) == ("$", {"006": "open"})
    assert inputs == settings.front_inputs(network)
    assert parts["choice"] == Choice(front=front.fingerprint, position=0)


def test_its_scenarios_keep_their_links_plans_and_comments(database):
    scenarios = Scenarios(database)
    approved, draft = scenarios.of_study(Studies(database).all()[0].id)
    assert (approved.id, approved.status, draft.status) == ("bec4b5010880", "approved", "draft")
    opened = scenarios.open(approved)
    assert opened.headline == "Closing 2 of 6 branches costs $3,520, at a fairness of 0.66."
    assert (opened.notes, opened.population.people) == ("For the board.", (900, 400))
    assert [comment.text or comment.status for comment in scenarios.comments(approved.id)] == [
        "Agreed.",
        "approved",
    ]
