import pytest
from hypothesis import settings

from project import ROOT, Project

settings.register_profile(
    "repeatable", derandomize=True, deadline=None, max_examples=40, database=None
)
settings.load_profile("repeatable")


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """A copy of the project, built once from cold on two cores. Tests must not change it."""
    project = Project.clone(ROOT, tmp_path_factory.mktemp("built") / "project")
    project.run("--cores", "2")
    return project


@pytest.fixture
def fresh(tmp_path):
    """What a fresh clone holds: the committed artifacts and no cache."""
    return Project.clone(ROOT, tmp_path / "project")


@pytest.fixture
def cached(built, tmp_path):
    """A copy of the built project, for one test to change."""
    return built.copy(tmp_path / "project")
