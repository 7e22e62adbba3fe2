"""The arrays that kernels take and fill. Importing this does not load numba."""

from typing import NamedTuple

import numpy as np

from hydro.arrays import Floats, Ints

LEAF = 8  # triangles in a leaf
FIELDS = 10  # of a triangle: three corners and a weight
SUMS = 17  # of a node: Σd, ΣN, Σd·s, ΣN⊗s, Σ area
LINE = 8  # numbers in a cache line
BATCH = 256  # triangles clipped in one vector loop; small enough to stay in the first-level cache

# Columns of a measured plane. Ahead, across and up are the water's axes, from the point of the
# water plane that lies above the tree's origin.
VOLUME, MOMENT_AHEAD, MOMENT_ACROSS, MOMENT_UP = range(4)
AREA, AREA_AHEAD, AREA_ACROSS, INERTIA_AHEAD, INERTIA_PRODUCT, INERTIA_ACROSS = range(4, 10)
WETTED_AREA, MIN_X, MAX_X, MIN_Y, MAX_Y = range(10, 15)
PLANE_COLUMNS = 15

# Columns of a solved cell. Rates are by heel in radians; RADIUS is the metacentric radius.
LEVEL, PITCH, B_X, B_Y, B_Z, LEVEL_RATE, PITCH_RATE, RADIUS, STATUS, EVALUATIONS = range(10)
CELL_COLUMNS = 10

BALANCED, NO_STABLE_TRIM, NOT_CONVERGED = range(3)


class Tree(NamedTuple):
    """A bounding-box tree in depth-first order, about the centre of its root box."""

    boxes: Floats  # node × (centre, half size)
    sums: Floats  # node × SUMS
    links: Ints  # node × (first node after its subtree, leaf number or −1)
    leaves: Floats  # leaf × (FIELDS · LEAF), field by field


class Work(NamedTuple):
    """One thread's scratch space. The band is what lies near the plane that was last looked up."""

    queue: Ints  # the nodes that a look-up visits
    under: Ints  # the nodes wholly under the band
    near: Ints  # the leaves in the band
    deep: Floats  # SUMS of everything under the band
    band: Floats  # the plane's normal and level, the count of near leaves, evaluations so far
    batch: Floats  # FIELDS × BATCH, flat
    nodes: Floats  # the last two cells of a march


BAND_LEVEL, BAND_COUNT, BAND_EVALUATIONS = 3, 4, 5


def on_cache_lines(count: int) -> Floats:
    """An empty array that starts on a cache line, so that no vector load straddles two."""
    spare = np.empty(count + LINE)
    start = -(spare.ctypes.data // spare.itemsize) % LINE
    return spare[start : start + count]


def new_work(tree: Tree) -> Work:
    return Work(
        # A look-up writes past the end of each list before it knows whether to keep the entry.
        queue=np.empty(len(tree.links) + 2, dtype=np.int64),
        under=np.empty(len(tree.leaves) + 1, dtype=np.int64),
        near=np.empty(len(tree.leaves) + 1, dtype=np.int64),
        deep=np.empty(SUMS),
        band=np.zeros(6),
        batch=on_cache_lines(FIELDS * BATCH),
        nodes=np.empty((2, CELL_COLUMNS)),
    )
