"""IGES and STEP. OpenCASCADE runs in a process of its own, since it prints as it works and a bad file can crash it."""

import importlib.util
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from hydro.errors import InputError
from hydro.files.cad_syntax import checked_iges, checked_step
from hydro.geometry.frame import METRES
from hydro.geometry.mesh import Mesh
from hydro.geometry.options import HullOptions
from hydro.geometry.surface import Surface

_TIME_LIMIT = 600  # seconds


def require_extra(module: str, formats: str) -> None:
    if importlib.util.find_spec(module) is None:
        raise InputError(
            f"{formats} files need hydro's optional CAD libraries",
            'In the folder that hydro was installed from, run: pip install ".[cad]"',
        )


def read_iges(data: bytes, options: HullOptions) -> Surface:
    require_extra("OCP", "IGES")
    return _tessellate(checked_iges(data), "iges", options)


def read_step(data: bytes, options: HullOptions) -> Surface:
    require_extra("OCP", "STEP")
    return _tessellate(checked_step(data), "step", options)


def _tessellate(text: str, kind: str, options: HullOptions) -> Surface:
    request = {"kind": kind, "units": options.units, "scale": options.scale, "tessellation": options.tessellation}
    with tempfile.TemporaryDirectory(prefix="hydro-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        (folder / "model").write_bytes(text.encode("latin-1", errors="replace"))
        answer = _run_worker(folder, request)
        if "fault" in answer:
            raise InputError(*answer["fault"])
        mesh = Mesh(np.load(folder / "vertices.npy"), np.load(folder / "faces.npy"))
    step = (
        f"meshed {answer['surfaces']:,} {kind.upper()} surfaces into {len(mesh.faces):,} triangles, "
        f"with a tessellation of {answer['tessellation']:.3g} m"
    )
    units = answer["units"] if answer["units"] in METRES else None
    return Surface(mesh, units, steps=(step,), warnings=tuple(answer["warnings"]))


def _run_worker(folder: Path, request: dict) -> dict:
    command = [sys.executable, "-P", "-m", "hydro.files.cad_worker", json.dumps(request)]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(os.fspath(Path(entry).resolve()) for entry in sys.path)}
    try:
        done = subprocess.run(
            command, cwd=folder, env=environment, stdin=subprocess.DEVNULL, capture_output=True, timeout=_TIME_LIMIT
        )
    except subprocess.TimeoutExpired:
        raise InputError(
            f"OpenCASCADE did not finish with it in {_TIME_LIMIT // 60} minutes",
            "Give a greater --tessellation, or export the hull's surfaces alone.",
        ) from None
    if done.returncode:
        last_words = done.stderr.decode(errors="replace").strip().rpartition("\n")[2][:200]
        raise InputError(
            f"OpenCASCADE stopped while reading it ({last_words or f'status {done.returncode}'})",
            "Export it again, or as a mesh.",
        )
    return json.loads((folder / "answer.json").read_text(encoding="utf-8"))
