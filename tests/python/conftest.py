import pytest

import ompl_bimanual as bm


@pytest.fixture
def scene():
    return bm.load_scene(bm.models_folder() / "chair.yaml")


@pytest.fixture(scope="session")
def cell():
    return bm.Cell(bm.load_scene(bm.models_folder() / "chair.yaml"))


@pytest.fixture(scope="session")
def certificate(cell):
    return cell.certify()


@pytest.fixture(scope="session")
def plan(cell, certificate):
    """The demo's."""
    return cell.plan("upright", "tilted_1", certificate)
