import pytest

import hydro

from studies import LONG, results, write_study


@pytest.fixture(scope="session")
def long_study(tmp_path_factory):
    return write_study(tmp_path_factory.mktemp("long"), LONG)


@pytest.fixture(scope="session")
def long_results(long_study):
    """The files of an undisturbed run on one worker."""
    hydro.run_study(long_study, output=long_study.parent / "out", workers=1, plots=False)
    return results(long_study.parent / "out")
