"""A six-branch merger whose names try to be markup, formulas and templates."""

from functools import cache
from pathlib import Path

from branchfold.core.intake import load_network
from branchfold.core.merger import plan_front
from branchfold.core.proposal import Proposal
from branchfold.core.store import Database, Studies
from branchfold.core.store.encoding import (
    NETWORK,
    RESULT,
    SETTINGS,
    decode,
    decode_result,
    encode,
    encode_result,
)
from branchfold.core.study import Settings

MARKUP_FILE = Path(__file__).with_name("markup_in_names.csv")
NAMES = (
    "<img src=x onerror=alert(1)>",
    "{{1/0}} {% x",
    "St John's `${2+2}` </script>",
    "=1+1",
    "![a](x.png) **b** :red[c]",
    "Ring Road",
)


@cache
def network():
    return load_network(MARKUP_FILE)


def proposal(name="Fair", position=-1, branches=None, **rules):
    branches, settings = branches or network(), Settings()
    settings = settings.changed(rules=settings.rules.changed(**rules))
    problem = settings.problem(branches)
    front = plan_front(problem, settings.search)
    return Proposal(name, problem, settings, front, position % len(front.plans))


def study_of(home, branches, settings=None, name="Test", results=None):
    """A study in that folder; unsolved, unless `results` gives further parts."""
    parts = {NETWORK: encode(branches), SETTINGS: encode(settings or Settings())}
    return Studies(Database(home)).create(name, parts | (results or {}))


def saved(home, part, kind):
    """A part of the study in that folder that was changed last."""
    studies = Studies(Database(home))
    content = studies.read(studies.all()[0].id, part)
    return decode_result(content, kind)[0] if part.startswith(RESULT) else decode(content, kind)


def stored_study(home, solved, name="Test"):
    """A study in that folder, with the proposal's network, settings and front."""
    branches = solved.problem.network
    front = encode_result(solved.front, solved.settings.front_inputs(branches))
    return study_of(home, branches, solved.settings, name, {RESULT + "front": front})
