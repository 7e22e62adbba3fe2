"""Notices a hull that lies the wrong way in its frame, and names the flags that would right it."""

import numpy as np

from hydro.arrays import Floats
from hydro.geometry.frame import Frame
from hydro.geometry.mesh import Mesh


def attitude_warning(mesh: Mesh, frame: Frame) -> str | None:
    """For a closed mesh in the ship frame."""
    extents, vectors = mesh.extents, mesh.area_vectors
    # A hull narrows toward its keel by sloping faces. Decks and deckhouses narrow it upward by flat ones.
    sloping = abs(mesh.normals) < 0.97
    rising, falling = ((np.maximum(sign * vectors, 0) * sloping).sum(axis=0) for sign in (1, -1))
    taper = (falling - rising) / abs(vectors).sum(axis=0)
    corners = mesh.vertices[mesh.faces[:, 0]]
    offset = (mesh.areas @ corners / mesh.areas.sum() - mesh.bounds.mean(axis=0)) / extents
    length = int(extents.argmax()) if extents.max() > 1.5 * extents[0] else 0
    across = [axis for axis in range(3) if axis != length]
    tapered = max(across, key=lambda axis: abs(taper[axis]))
    other = sum(across) - tapered
    if abs(taper[tapered]) > 0.03 and abs(taper[other]) < 0.2 * abs(taper[tapered]):
        up = np.eye(3)[tapered] * np.sign(taper[tapered])
        if up[2] < 0 and rising[2] < 2.5 * falling[2]:
            up = -up
    elif length == 2 and abs(offset[heavy := int(abs(offset[:2]).argmax())]) > 0.03:
        up = np.eye(3)[heavy] * np.sign(offset[heavy])
    elif length == 2 or (extents[2] > 1.5 * extents[across[0]] and abs(taper[2]) < 0.01):
        up = np.eye(3)[min(across, key=lambda axis: extents[axis])]
    else:
        up = np.eye(3)[2]
    if length == 0 and up[2] > 0:
        return None
    faults = [f"its length along {'xyz'[length]}"] if length else []
    faults += ["its keel up"] if up[2] < 0 else ["its side down"] if up[2] == 0 and length != 2 else []
    forward = _file_axis(np.eye(3)[length], frame)
    reverse = f" (or --forward={_file_axis(-np.eye(3)[length], frame)})" if length else ""
    return (
        f"The hull seems to lie with {' and '.join(faults)}, which would make every figure wrong. "
        f"If so, give --forward={forward}{reverse} --up={_file_axis(up, frame)}."
    )


def _file_axis(direction: Floats, frame: Frame) -> str:
    in_file = direction @ frame.rotation
    axis = int(abs(in_file).argmax())
    return f"{'+' if in_file[axis] > 0 else '-'}{'xyz'[axis]}"
