import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hydro.geometry.fairing import fair_values
from hydro.geometry.loft import loft_grid, loft_sections
from hydro.geometry.skin import sides_of, skin
from hydro.geometry.topology import Edges

NO_END = np.zeros((0, 2))


def volume_of(mesh):
    assert Edges.of(mesh.faces).watertight
    return mesh.volume


def wigley(x, z):
    return 5 * (1 - (x[:, None] / 50 - 1) ** 2) * (1 - np.maximum(1 - z / 6.25, 0) ** 2)


@pytest.mark.parametrize("depth", [6.25, 10, 12.5])
def test_wigley_from_21_by_11_offsets(depth):
    x, z = np.linspace(0, 100, 21), np.linspace(0, depth, 11)
    exact = 4 / 9 * 100 * 10 * 6.25 + 2 / 3 * 100 * 10 * (depth - 6.25)
    assert volume_of(loft_grid(x, z, wigley(x, z))) == pytest.approx(exact, rel=3e-4)


def test_a_round_bilge_stays_round():
    z = np.linspace(0, 1, 11)
    y = np.tile(np.sqrt(1 - (1 - z) ** 2), (2, 1))
    assert volume_of(loft_grid(np.array([0.0, 10]), z, y)) == pytest.approx(5 * math.pi, rel=1e-3)


def test_chine_flat_bottom_and_transom_are_kept():
    # A trapezoid under a rectangle, parallel for 40 m and then tapering straight to the stem.
    x, z = np.linspace(0, 60, 7), np.arange(7.0)
    y = np.interp(x, [40, 60], [1, 0])[:, None] * np.interp(z, [0, 2], [3, 5])
    assert volume_of(loft_grid(x, z, y)) == pytest.approx((16 + 40) * 50, rel=1e-5)


def test_the_deck_follows_the_last_offsets():
    y = np.array([[5, 5, 5], [5, 5, np.nan], [5, 5, 5]])
    assert volume_of(loft_grid(np.array([0.0, 20, 40]), np.array([0.0, 4, 6]), y)) == pytest.approx(40 * 10 * 5)


def test_a_chine_that_rises_stays_sharp_between_sections():
    sections = [np.array([[0, 0], [2, chine], [2, 3]], dtype=float) for chine in (0.5, 1.25, 2)]
    mesh = loft_sections(np.array([0.0, 5, 10]), sections, NO_END, NO_END)
    assert volume_of(mesh) == pytest.approx(10 * (12 - 2 * 1.25), rel=1e-4)


def test_sections_with_unlike_counts_of_points():
    turns = [np.linspace(0, np.pi / 2, count) for count in (7, 12, 9)]
    sections = [np.column_stack([np.sin(turn), 1 - np.cos(turn)]) for turn in turns]
    mesh = loft_sections(np.array([0.0, 5, 10]), sections, NO_END, NO_END)
    assert volume_of(mesh) == pytest.approx(5 * math.pi, rel=5e-4)


@given(st.lists(st.tuples(st.floats(0.1, 10), st.floats(0, 10)), min_size=2, max_size=12))
def test_a_fair_curve_never_leaves_the_range_of_its_two_nearest_offsets(pairs):
    gaps, values = np.array(pairs).T
    nodes = np.cumsum(gaps)
    for index in range(len(nodes) - 1):
        curve = fair_values(nodes, values[:, None], np.linspace(*nodes[index : index + 2], 20))
        low, high = sorted(values[index : index + 2])
        assert low - 1e-9 <= curve.min() <= curve.max() <= high + 1e-9


def test_a_skin_over_unlike_polygons_is_a_frustum_and_a_pyramid():
    square = np.array([[-1.0, 0], [1, 0], [1, 2], [-1, 2]])
    dotted = 2 * np.array([[1, 0.3], [1, 1.9], [1, 2], [0.2, 2], [-1, 2], [-1, 0], [-0.7, 0], [1, 0]])
    mesh = skin(np.array([0.0, 3, 6]), [sides_of(ring) for ring in (square, dotted, np.array([[0.0, 1]]))])
    assert volume_of(mesh) == pytest.approx((4 + 8 + 16) + 16)
