import re
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
import trimesh
from hypothesis import given, settings
from hypothesis import strategies as st

import hydro
from hydro.geometry.solids import to_solid
from hydro.geometry.topology import Edges

import spoil
from support import BOX_KN, as_solid, block, box_kn, corpus_hull, corpus_rows, from_solid, run

BOX = np.array(block().triangles)
SEAMED = spoil.subdivided(BOX)  # has a seam on the centreplane
HALF = np.array(block(y0=0).triangles)
OPEN_HALF = HALF[HALF[:, :, 1].any(axis=1)]
SKIN = np.array(block(0.05, 99.95, -9.95, 9.95, 0.05, 9.95).triangles)[:, ::-1]
INNER_DECK = spoil.quad((0, -10, 5), (100, -10, 5), (100, 10, 5), (0, 10, 5))
BULKHEAD = spoil.quad((30, -10, 0), (30, 10, 0), (30, 10, 10), (30, -10, 10))


def rng():
    return np.random.default_rng(1)


def join(*parts):
    return np.concatenate(parts)


def two_storeys():
    lower, upper = np.array(block(z1=5).triangles), np.array(block(z0=5).triangles)
    return join(lower, upper[(upper[:, :, 2] > 5).any(axis=1)])


def bulwark():
    corners = [(0, -10), (100, -10), (100, 10), (0, 10), (0, -10)]
    return join(*(spoil.quad((*a, 10), (*b, 10), (*b, 11), (*a, 11)) for a, b in pairwise(corners)))


def cracked():
    """Each side stops 2 cm short of the next."""
    return BOX + 0.02 * np.sign([50, 0, 5] - BOX) * (abs(spoil.normals(BOX)) < 0.5)[:, None]


STILL_BOX = {
    "all flipped": (lambda: BOX[:, ::-1], "outward"),
    "one flipped": (lambda: join(BOX[:1, ::-1], BOX[1:]), "turned 1 face "),
    "half flipped": (lambda: spoil.flipped_at_random(SEAMED, rng()), "outward"),
    "no deck": (lambda: spoil.without_deck(BOX), "deck"),
    "no deck, inside out": (lambda: spoil.without_deck(BOX)[:, ::-1], "deck"),
    "no transom": (lambda: spoil.without_transom(BOX), "hole"),
    "no deck or transom": (lambda: spoil.without_transom(spoil.without_deck(BOX)), "deck"),
    "port half": (lambda: OPEN_HALF, "mirrored"),
    "starboard half": (lambda: OPEN_HALF * [1, -1, 1], "mirrored"),
    "half, moved": (lambda: np.add(OPEN_HALF, [0, 20, 0]), "mirrored the half hull in y = 20"),
    "half, no deck, no transom": (lambda: spoil.without_transom(spoil.without_deck(OPEN_HALF)), "mirrored"),
    "inner skin": (lambda: join(BOX, SKIN), "inside one another"),
    "inner skin, no deck": (lambda: join(spoil.without_deck(BOX), spoil.without_deck(SKIN[:, ::-1])[:, ::-1]), "inner"),
    "inner deck": (lambda: join(BOX, INNER_DECK), "inner"),
    "inner deck sharing edges": (two_storeys, "inner"),
    "inner deck in an open hull": (lambda: spoil.without_deck(two_storeys()), "inner"),
    "bulkhead": (lambda: join(BOX, BULKHEAD), "inner"),
    "bulkhead in an open hull": (lambda: join(spoil.without_deck(BOX), BULKHEAD), "inner"),
    "bulwark": (lambda: join(BOX, bulwark()), "bulwark"),
    "bilge keel": (lambda: join(BOX, spoil.quad((30, 10, 0), (70, 10, 0), (70, 11, -1), (30, 11, -1))), "plates"),
    "doubled": (lambda: join(BOX, BOX), "doubled"),
    "doubled back to back": (lambda: join(BOX, BOX[:, ::-1]), "doubled"),
    "doubled with another mesh": (lambda: join(BOX, SEAMED), "lying on|united"),
    "bottom twice": (lambda: join(BOX, spoil.subdivided(BOX[BOX[:, :, 2].max(axis=1) == 0])), "lying on"),
    "unshared vertices": (lambda: spoil.shaken(SEAMED, rng()), "merged"),
    "T-junctions": (lambda: spoil.with_t_junctions(SEAMED, rng()), "T-junction"),
    "cracks": (cracked, "cracks"),
    "needles": (lambda: spoil.with_needles(BOX, rng()), "no area"),
    "a box inside": (lambda: join(BOX, block(20, 40, -5, 5, 2, 6).triangles), "inside one another"),
    "a box inside an open hull": (
        lambda: join(spoil.without_deck(BOX), block(20, 40, -5, 5, 2, 6).triangles),
        "inside",
    ),
    "two blocks that touch": (lambda: join(block(x1=50).triangles, block(x0=50).triangles), "dropped"),
    "two blocks that overlap": (lambda: join(block(x1=60).triangles, block(x0=40).triangles), "united"),
    "millimetres": (lambda: BOX * 1000, "millimetres"),
    "moved to y = 20": (lambda: np.add(BOX, [0, 20, 0]), "y = 20"),
    "moved to y = 3": (lambda: np.add(BOX, [0, 3, 0]), "y = 3"),
}


@pytest.mark.parametrize("name", STILL_BOX)
def test_a_spoilt_box_is_still_the_box_and_the_report_says_why(name):
    make, words = STILL_BOX[name]
    hull = hydro.load_hull(spoil.soup(make()))
    assert box_kn(hull) == pytest.approx(BOX_KN, abs=3e-4 if name in ("unshared vertices", "cracks") else 1e-6)
    assert hull.body.volume == pytest.approx(20_000, rel=1e-4 if name == "cracks" else 2e-5)
    assert re.search(words, "; ".join(hull.repairs))
    assert not len(Edges.of(hull.mesh.faces).rim())
    assert not any("seems to lie" in warning for warning in hull.warnings)


def test_a_clean_mesh_passes_unchanged(cargo):
    hull = hydro.load_hull(trimesh.Trimesh(cargo.mesh.vertices, cargo.mesh.faces, process=False))
    assert (hull.repairs, hull.warnings) == ((), ())
    assert np.array_equal(hull.mesh.triangles, cargo.mesh.triangles)


def test_mirror_does_not_double_a_whole_hull():
    hull = hydro.load_hull(block(), mirror=True)
    assert hull.body.volume == pytest.approx(20_000)
    assert "did not mirror" in hull.repairs[0]


def test_a_closed_box_beside_the_centreplane_is_whole_until_the_user_says_otherwise():
    alone, mirrored = hydro.load_hull(block(y0=0)), hydro.load_hull(block(y0=0), mirror=True)
    assert (alone.body.volume, mirrored.body.volume) == pytest.approx((10_000, 20_000))
    assert "--mirror" in alone.warnings[0]
    assert box_kn(mirrored) == pytest.approx(BOX_KN, abs=1e-6)


def test_a_shaped_half_closed_at_the_centreplane_is_mirrored(cargo):
    half = from_solid(as_solid(cargo.mesh).trim_by_plane((0, 1, 0), 0))
    assert hydro.load_hull(half).body.volume == pytest.approx(cargo.body.volume)
    assert hydro.load_hull(half, mirror=False, centreplane=0).body.volume == pytest.approx(cargo.body.volume / 2)


def test_one_hull_of_a_catamaran_mirrors_to_two():
    hull = hydro.load_hull(block(y0=5, y1=8), mirror=True)
    assert hull.body.volume == pytest.approx(6000)
    assert hull.mesh.bounds[:, 1] == pytest.approx([-8, 8])


@pytest.mark.parametrize("open_top", [False, True])
def test_a_skeg_that_overlaps_the_hull_counts_once(open_top):
    skeg = np.array(block(0.5, 20.5, -0.5, 0.5, -1, 2).triangles)
    hull = hydro.load_hull(spoil.soup(join(BOX, skeg[spoil.normals(skeg)[:, 2] < 0.5] if open_top else skeg)))
    assert hull.body.volume == pytest.approx(20_020)
    assert hull.warnings == ()


def test_separate_hulls_stay_separate_and_get_a_deck_each():
    pair = join(block(y0=5, y1=10).triangles, block(y0=-10, y1=-5).triangles)
    assert hydro.load_hull(spoil.soup(pair)).repairs == ()
    assert hydro.load_hull(spoil.soup(spoil.without_deck(pair))).body.volume == pytest.approx(10_000)


def test_an_open_deck_leaves_a_moonpool_open():
    barge = np.array(from_solid(as_solid(block()) - as_solid(block(40, 60, -4, 4, -1, 11))).triangles)
    hull = hydro.load_hull(spoil.soup(spoil.without_deck(barge)))
    assert hull.body.volume == pytest.approx(20_000 - 1600)
    assert hull.mesh.areas.sum() == pytest.approx(2 * 1840 + 2400 + 560)


def test_an_open_shell_with_thickness_floats_by_its_outside():
    tray = from_solid(as_solid(block()) - as_solid(block(0.05, 99.95, -9.95, 9.95, 0.05, 11)))
    hull = hydro.load_hull(tray)
    assert box_kn(hull) == pytest.approx(BOX_KN, abs=2e-3)
    assert "envelope" in hull.warnings[0]
    assert len(hull.mending.deck)


def test_a_surface_that_crosses_itself_is_rebuilt():
    """The keel is pushed up through the deck."""
    mesh = trimesh.Trimesh(*trimesh.remesh.subdivide(*trimesh.remesh.subdivide(block().vertices, block().faces)))
    mesh.vertices[np.linalg.norm(mesh.vertices - [50, 0, 0], axis=1).argmin(), 2] = 30
    assert "cross" in hydro.load_hull(mesh).warnings[0]


def test_a_large_opening_under_water_is_closed_with_a_warning_that_says_where():
    (warning,) = hydro.load_hull(spoil.soup(spoil.without_transom(BOX))).warnings
    assert "200 m² near x = 0, y = 0, z = 5" in warning
    assert hydro.load_hull(spoil.soup(spoil.without_deck(BOX))).warnings == ()


@pytest.mark.parametrize(
    "triangles",
    [INNER_DECK, BOX[:1], BOX[abs(spoil.normals(BOX)[:, 1]) > 0.5], join(INNER_DECK, BULKHEAD), BOX[:4] * 0],
    ids=["plate", "one face", "sides alone", "crossed plates", "a point"],
)
def test_what_encloses_nothing_is_refused(triangles):
    with pytest.raises(hydro.InputError, match=r"enclose nothing|no volume|too much"):
        hydro.load_hull(spoil.soup(triangles))


def test_a_table_says_from_which_heel_it_relies_on_a_supplied_deck():
    table = hydro.cross_curves(hydro.load_hull(spoil.soup(spoil.without_deck(BOX))), drafts=[4], heels=[20, 40])
    assert table.rows[0]["supplied_deck_deg"] == pytest.approx(32.005, abs=1e-3)
    assert "32.0°" in table.warnings[0]
    assert (
        hydro.cross_curves(hydro.load_hull(spoil.soup(spoil.without_deck(BOX))), drafts=[4], heels=[20]).warnings == ()
    )


def test_a_hull_that_ends_at_its_waterline_has_hydrostatics_and_no_kn(tmp_path):
    path = tmp_path / "wet.stl"
    spoil.soup(spoil.without_deck(np.array(block(z0=-4, z1=0).triangles))).export(path)
    at, above = run("hydrostatics", path, "--drafts", "4,5", "--json").json["rows"]
    assert (at["volume_m3"], at["kmt_m"], at["wetted_area_m2"]) == pytest.approx((8000, 10.333333, 2960))
    assert above["volume_m3"] is None
    assert "waterline" in above["status"]
    refusal = run("kn", path)
    assert refusal.status == 2
    assert "waterline" in refusal.err


@pytest.mark.parametrize(
    ("forward", "up"),
    [(ahead, up) for ahead in ("+x", "+y", "-z") for up in ("+x", "+y", "-y", "+z", "-z") if ahead[1] != up[1]],
)
def test_a_hull_that_lies_the_wrong_way_names_the_flags_that_right_it(cargo, forward, up):
    ahead, above = (np.eye(3)["xyz".index(axis[1])] * int(f"{axis[0]}1") for axis in (forward, up))
    turned = spoil.soup(cargo.mesh.triangles @ np.array([ahead, np.cross(above, ahead), above]))
    warnings = " ".join(hydro.load_hull(turned).warnings)
    if (forward, up) != ("+x", "+z"):
        assert f"--forward={forward}" in warnings
        assert f"--up={up}" in warnings
    assert hydro.load_hull(turned, forward=forward, up=up).warnings == ()


@cache
def sound(shape):
    hull = hydro.make_hull(shape, resolution=16)
    return hull.mesh.triangles, kn_to_capsize(hull, hull.body.volume)


def kn_to_capsize(hull, volume):
    displacements = volume * np.array([0.2, 0.5, 0.85])
    return hydro.cross_curves(hull, displacements=displacements, heels="0:180:20", fixed_trim=True).kn


SPOILERS = [
    spoil.without_deck,
    spoil.without_transom,
    spoil.with_holes,
    spoil.with_needles,
    spoil.with_t_junctions,
    spoil.with_doubles,
    spoil.flipped_at_random,
    spoil.shaken,
    spoil.shuffled,
]


@settings(max_examples=80)
@given(
    st.sampled_from(["cargo", "wigley", "box", "catamaran"]),
    st.sampled_from([None, spoil.port_half, spoil.starboard_half]),
    st.lists(st.booleans(), min_size=len(SPOILERS), max_size=len(SPOILERS)),
    st.integers(0, 1000),
)
def test_a_hull_spoilt_at_random_gets_its_kn_back(shape, halve, chosen, seed):
    triangles, expected = sound(shape)
    volume, random = spoil.soup(triangles).volume, np.random.default_rng(seed)
    if halve and shape != "catamaran":
        triangles = halve(triangles)
    for spoiler, used in zip(SPOILERS, chosen, strict=True):
        if used:
            triangles = spoiler(triangles, random)
    assert kn_to_capsize(hydro.load_hull(spoil.soup(triangles)), volume) == pytest.approx(expected, abs=2e-3)


@pytest.mark.parametrize(
    ("name", "flags", "draft", "volume", "tolerance"),
    [
        ("dtmb5415.stl", {}, 6.15, 8386.465, 1e-7),
        ("dtc.stl.gz", {"scale": 59.407}, 14.5, 173_398.05, 1e-7),
        ("sysser01.stl", {}, 0.127091, 0.0375112, 1e-5),
        ("kvlcc2-broken.stl", {}, 20.8, 312_622, 0.01),
        ("z-down-ship.stl", {"up": "-z", "baseline": 0}, 2, 122.269, 1e-5),
        ("moonpool-barge.stl", {}, 4, 3128, 1e-9),
        ("cheetah.obj", {}, 6, 46_684.6, 1e-5),
    ],
)
def test_public_meshes_give_their_volumes_and_a_full_table(name, flags, draft, volume, tolerance):
    hull = corpus_hull(name, **flags)
    assert hydro.hydrostatics(hull, drafts=[draft])["volume_m3"][0, 0] == pytest.approx(volume, rel=tolerance)
    assert hydro.cross_curves(hull).passed
    assert to_solid(hull.mesh).volume() == pytest.approx(hull.body.volume)
    assert not any("seems to lie" in warning for warning in hull.warnings)


def test_the_broken_tanker_agrees_with_maxsurf():
    rows = np.array([list(row.values()) for row in corpus_rows("kvlcc2-kn-maxsurf.csv")], dtype=float)
    rows = rows[(rows[:, 0] >= 61_430) & (rows[:, 0] <= 328_850)]
    table = hydro.cross_curves(
        corpus_hull("kvlcc2-broken.stl"), displacements=rows[:, 0], heels="0:75:5", fixed_trim=True
    )
    assert table.kn[0] == pytest.approx(rows[:, 1:], abs=0.15)


def test_the_yacht_floats_by_its_outside_with_fin_bulb_and_rudder():
    hull = corpus_hull("rs750-yacht.stl", forward="-z", up="-y")
    assert hull.body.volume > 0.25  # its skin is 0.01 m³, and its convex hull without appendages 0.3
    assert hydro.bonjean(hull, stations=[-1.32], drafts=[0.9]).area[0, 0] > 0.002  # the rudder
    assert hydro.cross_curves(hull).passed


@pytest.mark.parametrize("half", [OPEN_HALF, HALF], ids=["open", "closed"])
def test_a_half_hull_with_a_whole_skeg(half):
    hull = hydro.load_hull(
        spoil.soup(join(half, block(5, 95, -0.4, 0.4, -1.2, 3).triangles)), mirror=half is HALF or None
    )
    assert (hull.body.volume, hull.warnings) == (pytest.approx(20_000 + 90 * 0.8 * 1.2), ())
