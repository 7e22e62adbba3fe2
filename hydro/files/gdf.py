"""WAMIT's low-order geometry file: quadrilateral panels, perhaps of a half or a quarter."""

import numpy as np

from hydro import inputs
from hydro.arrays import Floats
from hydro.errors import InputError
from hydro.files.fortran import AGAIN, is_number, leading, real, words_of
from hydro.files.text import decode
from hydro.geometry.frame import METRES
from hydro.geometry.mesh import Mesh
from hydro.geometry.surface import Surface

_GRAVITY = 9.81


def read_gdf(data: bytes) -> Surface:
    lines = [(number, line) for number, line in enumerate(decode(data).split("\n"), start=1) if line.strip()]
    lines = lines[1:] if lines and _has_title(lines) else lines
    if len(lines) < 4:
        raise InputError("it is cut short or not a GDF file", AGAIN, f"line {lines[-1][0] if lines else 1}")
    (scale_line, scale), (flags_line, flags), (count_line, count) = lines[:3]
    reference, gravity = leading(scale, 2, "ULEN and GRAV", scale_line)
    symmetries = leading(flags, 2, "the symmetry flags ISX and ISY", flags_line)
    if not set(symmetries) <= {0, 1}:
        raise InputError("the symmetry flags ISX and ISY are not each 0 or 1", AGAIN, f"line {flags_line}")
    panels = _panels(lines[3:], _panel_count(count, count_line))

    steps, warnings = [], []
    size = float(np.ptp(panels.reshape(-1, 3), axis=0).max())
    slack = 1e-5 * size
    lid = (abs(panels[:, :, 2]) <= slack).all(axis=1)
    if lid.any() and panels[:, :, 2].max() <= slack:  # in a hull that goes higher, they are its bottom
        panels = panels[~lid]
        steps.append(f"left out {lid.sum():,} panels on the free surface")
    if not len(panels):
        raise InputError("all its panels lie on the free surface", "Give the hull's own GDF file.")
    mesh = _triangles(panels, 1e-6 * min(abs(reference), size))
    for axis in np.flatnonzero(symmetries).tolist():
        name, across = "xy"[axis], mesh.vertices[:, axis]
        if min(-across.min(), across.max()) > 100 * slack:
            raise InputError(
                f"IS{name.upper()} is 1, yet there are panels on both sides of {name} = 0",
                "Set it to 0 if the file holds both sides.",
                f"line {flags_line}",
            )
        mesh = Mesh(np.where((np.arange(3) == axis) & (abs(mesh.vertices) <= slack), 0.0, mesh.vertices), mesh.faces)
        mesh = Mesh.joined([mesh, mesh.mirrored(axis)])
        steps.append(f"mirrored in {name} = 0, as IS{name.upper()} asks")
    units = next((unit for unit, metres in METRES.items() if abs(gravity * metres / _GRAVITY - 1) < 0.025), None)
    if units is None:
        warnings.append(f"GRAV is {gravity:g}, which shows no unit of length. Check the hull's size; --units sets it.")
    return Surface(mesh, units, steps=tuple(steps), warnings=tuple(warnings), wetted_only=True)


def _has_title(lines: list[tuple[int, str]]) -> bool:
    """The title may be a blank line."""
    words = words_of(lines[0][1])[:2]
    return lines[0][0] == 1 or len(words) < 2 or not all(map(is_number, words))


def _panel_count(text: str, line: int) -> int:
    (count,) = leading(text, 1, "the number of panels", line)
    if any(map(is_number, words_of(text)[1:2])):
        raise InputError(
            "it is a higher-order GDF file, of patches (NPATCH, IGDEF)",
            "Export low-order panels, or the surfaces as IGES.",
            f"line {line}",
        )
    if count < 1 or count % 1:
        raise InputError(f"{count:g} is not a number of panels", AGAIN, f"line {line}")
    inputs.check_triangles(2 * int(count))
    return int(count)


def _panels(lines: list[tuple[int, str]], count: int) -> Floats:
    values: list[float] = []
    for number, line in lines:
        words = words_of(line.partition("!")[0])
        if len(values) == 12 * count and not any(map(is_number, words[:1])):
            continue
        values += [real(word, number) for word in words]
        if len(values) > 12 * count:
            raise InputError(f"more numbers follow the {count:,} panels that it counts", AGAIN, f"line {number}")
    if len(values) < 12 * count:
        cause = f"it is cut short: it holds {len(values) // 12:,} of its {count:,} panels"
        raise InputError(cause, AGAIN, f"line {lines[-1][0]}")
    return np.array(values).reshape(count, 4, 3)


def _triangles(panels: Floats, merge: float) -> Mesh:
    """Two to a panel, and one where a panel repeats a corner."""
    for corner in range(4):
        same = np.linalg.norm(panels[:, corner] - panels[:, corner - 1], axis=1) <= merge
        panels[same, corner] = panels[same, corner - 1]
    mesh = Mesh.of_triangles(panels[:, [0, 1, 2, 0, 2, 3]]).welded()
    if not len(mesh.faces):
        raise InputError("none of its panels has any area", AGAIN)
    return mesh
