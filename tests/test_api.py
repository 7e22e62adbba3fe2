import re

import pytest

import hydro

from support import ROOT


def test_every_public_name_loads_and_is_documented():
    page = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    names = [name for name in hydro.__all__ if name != "__version__"]
    assert all(getattr(hydro, name).__doc__ for name in names)
    assert [name for name in names if f"`{name}" not in page] == []


def test_the_example_in_the_docs_runs(tmp_path, monkeypatch, capsys):
    code = re.search(r"```python\n(.*?)```", (ROOT / "docs" / "python.md").read_text(encoding="utf-8"), re.DOTALL)[1]
    monkeypatch.chdir(tmp_path)
    exec(code.replace('"hulls/', f'"{ROOT.as_posix()}/hulls/'))
    assert "True" in capsys.readouterr().out
    assert (tmp_path / "kn.xlsx").exists()


def test_what_is_not_a_hull_is_refused():
    with pytest.raises(hydro.InputError, match="load_hull"):
        hydro.cross_curves("hull.stl")
