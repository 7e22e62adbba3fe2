"""Getting bytes from the disk within the stated limits, and putting them back whole or not at all."""

import gzip
import io
import os
import zipfile
import zlib
from pathlib import Path

from hydro.errors import InputError
from hydro.inputs import MAX_FILE_BYTES

Pathlike = str | os.PathLike[str]


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    try:
        if path.is_dir():
            raise InputError("this is a folder", "Name a file in it.", file=str(path))
        check_size(path.stat().st_size, limit, str(path))
        with path.open("rb") as stream:
            data = stream.read() if path.is_file() else stream.read(limit)
    except FileNotFoundError:
        raise InputError("there is no such file", "Check its name and folder.", file=str(path)) from None
    except (OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"it cannot be read ({cause})", "Check that you may open it.", file=str(path)) from None
    if not data or data.isspace():
        raise InputError("the file is empty", "Save or export it again.", file=str(path))
    return data


def check_size(size: int, limit: int = MAX_FILE_BYTES, file: str = "") -> None:
    if size > limit:
        raise InputError(
            f"it is larger than the limit of {limit // 2**20:,} MB, unpacked", "Make a smaller one.", file=file
        )


def gunzip(data: bytes) -> bytes:
    """Unpacks gzip data, after checking its size without holding it."""
    try:
        with gzip.open(io.BytesIO(data)) as stream:
            kept, size = [], 0
            while block := stream.read(2**24):
                size += len(block)
                check_size(size)
                if size <= 2**27:
                    kept.append(block)
        return b"".join(kept) if size <= 2**27 else gzip.decompress(data)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"the gzip data is damaged or cut short ({error})", "Copy or pack it again.") from None


def check_zip(data: bytes, limit: int = MAX_FILE_BYTES) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_size(sum(member.file_size for member in archive.infolist()), limit)
    except (zipfile.BadZipFile, NotImplementedError, UnicodeDecodeError):
        raise InputError("the file is damaged or cut short (it is not a whole zip archive)", "Save it again.") from None


def write_whole(path: Path, data: bytes) -> None:
    """Writes beside the target and then renames, so that a failure leaves the old file as it was."""
    target = path.resolve()
    partial = target.with_name(f".hydro-{os.urandom(6).hex()}.partial")
    try:
        try:
            partial.write_bytes(data)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"it cannot be written ({error.strerror})",
            "Close it if it is open in another program, and check the folder and the free space.",
            file=str(path),
        ) from None
