import pytest

from branchfold.core.store import Database, Scenarios, Studies
from tests import examples


@pytest.fixture(scope="session")
def proposal():
    return examples.proposal()


@pytest.fixture
def database():
    return Database()


@pytest.fixture
def studies(database):
    return Studies(database)


@pytest.fixture
def scenarios(database):
    return Scenarios(database)


@pytest.fixture
def study(database, proposal):
    return examples.stored_study(database.path.parent, proposal)
