import pytest
from hypothesis import HealthCheck, settings

import hydro

from support import block

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=25, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def box():
    return hydro.load_hull(block())


@pytest.fixture(scope="session")
def cargo():
    return hydro.make_hull("cargo")


@pytest.fixture
def box_file(tmp_path):
    block().export(tmp_path / "box.stl")
    return tmp_path / "box.stl"


@pytest.fixture
def box_ship(box_file):
    """Writes a ship file for the box, with whatever else is given."""

    def write(more=""):
        path = box_file.with_name("ship.toml")
        path.write_text(f'[hull]\nfile = "box.stl"\n{more}', encoding="utf-8")
        return path

    return write
