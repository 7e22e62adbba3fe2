"""STL, binary or text. Read here because importing trimesh costs more than a whole KN table."""

import re

import numpy as np

from hydro import inputs
from hydro.errors import InputError, excerpt
from hydro.files.text import decode, marked_encoding
from hydro.geometry.mesh import Mesh
from hydro.geometry.surface import Surface

_RECORD = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])
_HEADER = 84
_LOOP = re.compile(rb"outer\s+loop" + rb"\s+vertex\s+(\S+)\s+(\S+)\s+(\S+)" * 3 + rb"\s+end ?loop")
_MARK = re.compile(rb"outer\s+loop")
_BLOCK = 2**23
_AGAIN = "Export or copy it again."


def read_stl(data: bytes) -> Surface:
    # A binary header may start with "solid" too, so its length decides first.
    count = int.from_bytes(data[80:84], "little")
    if len(data) != _HEADER + count * _RECORD.itemsize:
        if marked_encoding(data) and "solid" in decode(data[:400]).lower():
            return _read_text(decode(data).encode("utf-8"))
        if b"\0" not in data[:4096].rstrip(b"\0") and not data[80:84].endswith(b"\0"):
            return _read_text(data)
    return _read_binary(data, count)


def _read_binary(data: bytes, count: int) -> Surface:
    if len(data) < _HEADER:
        raise InputError(f"it has only {len(data)} bytes, so it is cut short or not STL", _AGAIN)
    inputs.check_triangles(count)
    held, spare = divmod(len(data) - _HEADER, _RECORD.itemsize)
    if count == 0 and spare == 0:  # some writers never go back to fill in the count
        count = held
        inputs.check_triangles(count)
    if held < count:
        raise InputError(
            f"it is cut short: it holds {held:,} of its {count:,} triangles", _AGAIN, f"byte {len(data):,}"
        )
    end = _HEADER + count * _RECORD.itemsize
    if held > count and data[end:].strip(b"\0\x1a \r\n"):
        raise InputError(f"more data follows the {count:,} triangles that its header counts", _AGAIN, f"byte {end:,}")
    with np.errstate(invalid="ignore"):
        return Surface(Mesh.of_triangles(np.frombuffer(data, _RECORD, count, _HEADER)["corners"]))


def _read_text(data: bytes) -> Surface:
    blocks, start, count = [], 0, 0
    while start < len(data):
        # Blocks end before a facet's loop, and keep the memory of a large file small.
        stop = re.compile(rb"(?i)outer").search(data, start + _BLOCK)
        block = data[start : stop.start() if stop else None].lower().replace(b",", b".")
        found = _LOOP.findall(block)
        try:
            corners = np.array([float(word) for facet in found for word in facet])
        except ValueError:
            corners = np.array([np.nan])
        if len(found) != len(_MARK.findall(block)) or not np.isfinite(corners).all():
            raise _first_fault(block, _line(data, start))
        blocks.append(corners)
        count += len(found)
        inputs.check_triangles(count)
        start += len(block)
    if not count:
        raise InputError("there are no facets in it, so it is empty, cut short or not STL", _AGAIN)
    cut_short = None
    if b"endsolid" not in data[-1000:].lower().replace(b" ", b""):
        cut_short = InputError("it is cut short: there is no 'endsolid'", _AGAIN, f"line {_line(data, len(data))}")
    return Surface(Mesh.of_triangles(np.concatenate(blocks)), cut_short=cut_short)


def _line(data: bytes, offset: int) -> int:
    return 1 + (data.count(b"\n", 0, offset) or data.count(b"\r", 0, offset))


def _first_fault(block: bytes, first_line: int) -> InputError:
    for mark in _MARK.finditer(block):
        facet = _LOOP.match(block, mark.start())
        if facet is None:
            cause, offset = "this facet is cut short or does not have three vertices", mark.start()
            break
        if bad := [group for group in range(1, 10) if not _is_finite(facet[group])]:
            cause, offset = f"{excerpt(facet[bad[0]].decode('latin-1'))} is not a finite number", facet.start(bad[0])
            break
    return InputError(cause, _AGAIN, f"line {first_line + _line(block, offset) - 1}")


def _is_finite(word: bytes) -> bool:
    try:
        return bool(np.isfinite(float(word)))
    except ValueError:
        return False


def stl_bytes(mesh: Mesh) -> bytes:
    records = np.zeros(len(mesh.faces), _RECORD)
    records["normal"] = mesh.normals
    records["corners"] = mesh.triangles
    header = b"hydro: metres, x forward, y to port, z up".ljust(80)
    return header + len(records).to_bytes(4, "little") + records.tobytes()
