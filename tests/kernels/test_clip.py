import os
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hydro
from hydro.geometry.body import Body

from support import BOX_KN, as_mesh, as_solid, block, from_solid, upward

SOLIDS = {
    "catamaran": as_solid(hydro.make_hull("catamaran").mesh),
    "moonpool": as_solid(block()) - as_solid(block(40, 60, -4, 4, -1, 11)),
}


@given(st.sampled_from(list(SOLIDS)), st.floats(-1, 1), st.floats(-180, 180), st.floats(-1.2, 1.2))
def test_any_plane_parts_a_body_as_a_boolean_cut_does(name, level, heel, pitch):
    solid = SOLIDS[name]
    body = Body([(as_mesh(from_solid(solid)), 1.0)])
    under, over = body.measure(level, heel, pitch), body.measure(-level, heel + 180, -pitch)
    up = upward(heel, pitch)
    cut = solid.trim_by_plane(tuple(-up), -(level + up @ body.centre))
    assert under.volume + over.volume == pytest.approx(solid.volume())
    assert under.volume == pytest.approx(cut.volume())
    assert under.buoyancy == pytest.approx(from_solid(cut).center_mass, abs=1e-7)
    assert under.wetted_area + under.area == pytest.approx(cut.surface_area())


def test_kernels_give_the_same_with_the_compiler_off():
    code = "import hydro; print(*hydro.cross_curves(hydro.make_hull('box'), drafts=[4], heels=[10, 20, 30]).kn.flat)"
    done = subprocess.run(
        [sys.executable, "-c", code], env=os.environ | {"NUMBA_DISABLE_JIT": "1"}, capture_output=True, check=True
    )
    assert np.array(done.stdout.split(), dtype=float) == pytest.approx(BOX_KN[:3], abs=1e-6)


def test_cached_kernels_load_without_the_compiler_and_give_the_same():
    code = (
        "import hydro, sys; kn = hydro.cross_curves(hydro.make_hull('box'), drafts=[4], heels=[10, 20, 30]).kn;"
        "print(int('numba.np.arraymath' in sys.modules), *kn.flat)"
    )
    _, cached = (subprocess.run([sys.executable, "-c", code], capture_output=True, check=True) for _ in range(2))
    assert np.array(cached.stdout.split(), dtype=float) == pytest.approx([0, *BOX_KN[:3]], abs=1e-6)
