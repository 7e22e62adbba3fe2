"""Wavefront OBJ. Read here so that a bad line is named, never skipped."""

import io
import math
from array import array

import numpy as np

from hydro import inputs
from hydro.errors import InputError, excerpt
from hydro.files.text import decode
from hydro.geometry.mesh import Mesh
from hydro.geometry.surface import Surface


def read_obj(data: bytes) -> Surface:
    coordinates, corners = array("d"), array("q")
    carried, line = "", ""
    for number, line in enumerate(io.StringIO(decode(data)), start=1):
        text = carried + line.partition("#")[0].strip()
        carried = f"{text[:-1]} " if text.endswith("\\") and text[:2] in ("v ", "f ") else ""
        words = [] if carried else text.split()
        try:
            if words[:1] == ["v"]:
                point = [float(word.replace(",", ".")) for word in words[1:4]]
                if len(point) < 3 or not math.isfinite(sum(point)):
                    raise ValueError
                coordinates.extend(point)
            elif words[:1] == ["f"]:
                count = len(coordinates) // 3
                ring = [int(word.partition("/")[0]) for word in words[1:]]
                ring = [index - 1 if index >= 0 else count + index for index in ring]
                if len(ring) < 3 or min(ring) < 0:
                    raise ValueError
                for second in range(1, len(ring) - 1):
                    corners.extend((ring[0], ring[second], ring[second + 1]))
        except (ValueError, OverflowError):
            kind = "a vertex of three finite numbers" if words[0] == "v" else "a face of three or more vertices"
            raise InputError(f"{excerpt(text)} is not {kind}", "Export it again.", f"line {number}") from None
        if words[:1] == ["surf"]:
            raise InputError("it holds NURBS surfaces", "Export it as a polygon mesh, IGES or STEP.", f"line {number}")
        if number % 100_000 == 0:
            inputs.check_triangles(len(corners) // 3)
    return Surface(Mesh(np.array(coordinates).reshape(-1, 3), np.array(corners, dtype=np.int64).reshape(-1, 3)))
