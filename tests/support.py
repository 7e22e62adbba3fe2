"""What the tests share: known answers, ways to run the command, and an independent clipper."""

import contextlib
import csv
import io
import json
import math
import os
from functools import cache
from pathlib import Path
from typing import NamedTuple

import manifold3d
import numpy as np
import pypdf
import pytest
import trimesh
from scipy.optimize import brentq

import hydro
from hydro.cli import main
from hydro.geometry.mesh import Mesh

ROOT = Path(__file__).parent.parent
HULLS = ROOT / "hulls"

# A box of 100 × 20 × 10 m at 4 m draft (8,200 t), from the centroids of its immersed section.
BOX_HEELS = [10, 20, 30, 45, 60, 75, 90, 135]
BOX_KN = [1.816860, 3.722995, 5.456505, 6.673320, 6.722488, 6.103262, 5.0, 0.397748]


class Run(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def run(*arguments):
    """The command, in this process."""
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = main([str(argument) for argument in arguments])
    return Run(status, out.getvalue(), err.getvalue())


def corpus(name):
    folder = os.environ.get("HYDRO_CORPUS")
    if not folder:
        pytest.skip("HYDRO_CORPUS is not set")
    return Path(folder) / name


@cache
def corpus_hull(name, **flags):
    return hydro.load_hull(corpus(name), **flags)


def corpus_rows(name):
    lines = corpus(name).read_text(encoding="utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


def block(x0=0, x1=100, y0=-10, y1=10, z0=0, z1=10):
    """A box made by trimesh, not by hydro."""
    return trimesh.creation.box(bounds=[[x0, y0, z0], [x1, y1, z1]])


def as_trimesh(mesh):
    return trimesh.Trimesh(np.array(mesh.vertices), np.array(mesh.faces), process=False)


def as_mesh(mesh):
    return Mesh(np.array(mesh.vertices, dtype=float), np.array(mesh.faces, dtype=np.int64))


def as_solid(mesh):
    arrays = np.array(mesh.vertices, dtype=float, order="C"), np.array(mesh.faces, dtype=np.uint64, order="C")
    return manifold3d.Manifold(manifold3d.Mesh64(*arrays))


def from_solid(solid):
    mesh = solid.to_mesh64()
    return trimesh.Trimesh(np.array(mesh.vert_properties[:, :3]), np.array(mesh.tri_verts), process=False)


def upward(heel, pitch):
    """The vertical in the ship frame, for a heel in degrees and a stern-down pitch in radians."""
    heel = math.radians(heel)
    return np.array([math.sin(pitch), math.cos(pitch) * math.sin(heel), math.cos(pitch) * math.cos(heel)])


def float_by_booleans(solids, volume, heel, pitch=0.0):
    """The centre of buoyancy of (manifold, weight) pairs, by cutting them with manifold3d."""
    up = upward(heel, pitch)
    heights = np.concatenate([from_solid(solid).vertices @ up for solid, _ in solids])

    def under(level):
        return [(solid.trim_by_plane(tuple(-up), -level), weight) for solid, weight in solids]

    def surplus(level):
        return sum(weight * part.volume() for part, weight in under(level)) - volume

    level = brentq(surplus, heights.min(), heights.max(), xtol=1e-11)
    wet = [(from_solid(part), weight) for part, weight in under(level) if part.volume() > 1e-12 * volume]
    return sum(weight * part.volume * part.center_mass for part, weight in wet) / volume


def kn_of(buoyancy, heel):
    return buoyancy[2] * math.sin(math.radians(heel)) - buoyancy[1] * math.cos(math.radians(heel))


def box_kn(hull):
    return hydro.cross_curves(hull, displacements=[8200], heels=BOX_HEELS).kn[0, 0]


def pdf_pages(path):
    return [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(path).pages]
