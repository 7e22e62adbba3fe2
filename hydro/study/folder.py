"""The output folder: whose it is, and writing its files whole."""

import codecs
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from hydro.errors import InputError
from hydro.geometry.variation import Variation
from hydro.study.plan import Plan
from hydro.study.store import Store
from hydro.study.tables import COLUMNS

STATE = Path("state", "study.sqlite")
FILES = (
    *(f"{name}.csv" for name in ("summary", *COLUMNS)),
    "basis.json",
    *(f"{key}.png" for key in (*Variation._fields, "hull")),
)
_PARTIAL = STATE.with_name("partial")


def prepare(folder: Path, names: list[str]) -> Path:
    """Makes the folder for these files, and gives the path of its store."""
    with _writing(folder):
        if folder.exists() and not folder.is_dir():
            raise InputError("this is a file", "Name a folder for the results.", file=str(folder))
        if not (folder / STATE).exists():
            _refuse_strangers(folder, names)
        (folder / STATE).parent.mkdir(parents=True, exist_ok=True)
    return folder / STATE


def claim(folder: Path, names: list[str], plan: Plan, store: Store) -> None:
    """Makes the folder this study's, and removes its earlier files, which an interrupted run would leave stale."""
    place = None
    if plan.file is not None:
        try:
            place = Path(os.path.relpath(plan.file.resolve(), folder.resolve())).as_posix()
        except ValueError:  # on another drive
            place = plan.file.resolve().as_posix()
    labels = [parent.label for parent in plan.parents]
    new = {"name": plan.name, "file": place, "signature": plan.signature, "hulls": labels}
    if (old := store.note("study")) and old["signature"] != new["signature"]:
        key = "name" if old["name"] and new["name"] else "file"
        edited = old[key] is not None and old[key] == new[key]
        if not (edited and set(old["hulls"]) & set(labels)):
            which = old["name"] or old["file"] or "run from Python"
            raise InputError(
                f"it holds the results of another study ({which}{', with other hulls' * edited})",
                "Choose another folder, or delete this one.",
                file=str(folder),
            )
    written = store.note("files") or []
    _refuse_strangers(folder, [name for name in names if name not in written])
    for name in FILES:
        if name in written:
            with _writing(folder / name):
                (folder / name).unlink(missing_ok=True)
    store.set_note("study", new)
    store.set_note("files", names)


def _refuse_strangers(folder: Path, names: list[str]) -> None:
    if taken := [name for name in names if (folder / name).exists()]:
        cause = f"it holds a {taken[0]} that this study did not write"
        raise InputError(cause, "Choose another folder, or move that file.", file=str(folder))


def write(folder: Path, name: str, chunks: Iterable[bytes]) -> None:
    partial = folder / _PARTIAL  # only the run that holds the store's lock writes here
    with _writing(folder / name):
        try:
            with partial.open("wb") as stream:
                stream.writelines(chunks)
            partial.replace(folder / name)
        finally:
            partial.unlink(missing_ok=True)


def write_csv(folder: Path, name: str, chunks: Callable[[], Iterable[bytes]]) -> None:
    """In ASCII if it can be. Otherwise with the mark that Excel needs to read UTF-8."""

    def encoded(marked: bool) -> Iterator[bytes]:
        yield codecs.BOM_UTF8 * marked
        for chunk in chunks():
            if not (marked or chunk.isascii()):
                raise UnicodeError
            yield chunk

    try:
        write(folder, name, encoded(False))
    except UnicodeError:
        write(folder, name, encoded(True))


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"it cannot be written ({error.strerror})",
            "Close it if it is open in another program, and check the free space. The same command then resumes.",
            file=str(path),
        ) from None
