"""PLY, OFF, GLB and 3MF, through trimesh."""

import io
import logging
import re
import warnings
from typing import Any

import numpy as np

from hydro import inputs
from hydro.errors import InputError
from hydro.files.disk import check_zip
from hydro.files.text import decode, marked_encoding
from hydro.geometry.mesh import Mesh
from hydro.geometry.surface import Surface

_UNITS = {
    "meter": "m",
    "centimeter": "cm",
    "millimeter": "mm",
    "foot": "ft",
    "feet": "ft",
    "inch": "in",
    "inches": "in",
}
_AGAIN = "Export or copy it again."


def read_ply(data: bytes) -> Surface:
    if marked_encoding(data) or b"format ascii" in data[:200]:
        data = "\n".join(_lines(data)).encode("ascii", errors="replace") + b"\n"
    header, _, body = data.partition(b"end_header")
    counts = dict(re.findall(rb"element\s+(\w+)\s+(\d+)", header))
    inputs.check_triangles(int(counts.get(b"face", 0)))
    if b"format ascii" in header:
        _check_lines(body.count(b"\n") - 1, sum(map(int, counts.values())))
    return _load(data, "ply", int(counts.get(b"face", 0)))


def read_off(data: bytes) -> Surface:
    lines = [text for line in _lines(data) if (text := line.partition("#")[0].strip())]
    text = "\n".join(lines)
    head = re.match(r"C?OFF\s*(\d+)\s+(\d+).*", text)
    if not head:
        raise InputError("it does not start with 'OFF' and the counts of vertices and faces", _AGAIN, "line 1")
    inputs.check_triangles(int(head[2]))
    _check_lines(text.count("\n", head.end()), int(head[1]) + int(head[2]))
    return _load(text.encode("ascii", errors="replace"), "off", int(head[2]))


def read_glb(data: bytes) -> Surface:
    if data.startswith(b"glTF") and len(data) < int.from_bytes(data[8:12], "little"):
        raise InputError("it is cut short", _AGAIN, f"byte {len(data):,}")
    return _load(data, "glb")


def read_3mf(data: bytes) -> Surface:
    check_zip(data)
    return _load(data, "3mf")


def _lines(data: bytes) -> list[str]:
    return [line.strip() for line in decode(data).split("\n") if line.strip()]


def _check_lines(held: int, promised: int) -> None:
    if held < promised:
        raise InputError(f"it is cut short: it holds {held:,} of its {promised:,} vertices and faces", _AGAIN)


def _load(data: bytes, kind: str, least_faces: int = 0) -> Surface:
    import trimesh

    logging.getLogger("trimesh").setLevel(logging.ERROR)
    try:
        with warnings.catch_warnings(action="ignore"):
            scene = trimesh.load_scene(io.BytesIO(data), file_type=kind, process=False, skip_materials=True)
            surface = surface_of(scene)
    except InputError:
        raise
    except Exception as error:  # noqa: BLE001 - trimesh raises whatever its parsers trip over
        cause = f"it is damaged, cut short or not {kind.upper()} ({type(error).__name__}: {str(error)[:80]})"
        raise InputError(cause, _AGAIN) from None
    if len(surface.mesh.faces) < least_faces:
        raise InputError(f"only {len(surface.mesh.faces):,} of its {least_faces:,} faces can be read", _AGAIN)
    return surface


def surface_of(source: Any) -> Surface:
    """From a trimesh.Trimesh, or a trimesh.Scene with its parts where it places them."""
    if hasattr(source, "faces"):
        placed = [(np.eye(4), source)]
    else:
        nodes = (source.graph[node] for node in source.graph.nodes_geometry)
        placed = [(matrix, source.geometry[name]) for matrix, name in nodes if hasattr(source.geometry[name], "faces")]
    inputs.check_triangles(sum(len(part.faces) for _, part in placed))
    meshes = [Mesh.of_triangles([])]
    for matrix, part in placed:
        vertices = np.array(part.vertices, dtype=np.float64).reshape(-1, 3)
        if not np.array_equal(matrix, np.eye(4)):
            vertices = vertices @ matrix[:3, :3].T + matrix[:3, 3]
        mesh = Mesh(vertices, np.array(part.faces, dtype=np.int64).reshape(-1, 3))
        meshes.append(mesh.flipped() if np.linalg.det(matrix) < 0 else mesh)
    stated = str(source.units or "").lower()
    if stated.startswith("micro"):
        return Surface(Mesh(Mesh.joined(meshes).vertices / 1000, Mesh.joined(meshes).faces), "mm")
    return Surface(
        Mesh.joined(meshes),
        stated if stated in _UNITS.values() else _UNITS.get(stated.removesuffix("s"), _UNITS.get(stated)),
    )


def exchange_bytes(mesh: Mesh, kind: str) -> bytes:
    import trimesh

    scale = 1000.0 if kind == "3mf" else 1.0  # trimesh marks every 3MF file as millimetres
    data = trimesh.Trimesh(mesh.vertices * scale, mesh.faces, process=False).export(file_type=kind)
    return data.encode("utf-8") if isinstance(data, str) else bytes(data)
