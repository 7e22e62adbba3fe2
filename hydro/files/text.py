"""Text from bytes, however an editor or a spreadsheet saved it."""

import codecs
import re

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark, or UTF-16's zero bytes, give away."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:400:2], data[1:400:2]
    if odd.count(0) > 0.5 * len(odd) and not even.count(0):
        return "utf-16-le"
    if even.count(0) > 0.5 * len(even) and not odd.count(0):
        return "utf-16-be"
    return None


def decode(data: bytes) -> str:
    """The text, with every kind of line end as a newline."""
    if encoding := marked_encoding(data):
        text = data.decode(encoding, errors="replace")
    else:
        try:
            text = data.decode("utf-8")
        except UnicodeDecodeError:
            text = data.decode("utf-8", errors="replace")
            # UTF-8 with a stray byte keeps most of its letters. A code page read so loses most of them.
            if 4 * text.count("\ufffd") > len(re.findall(r"[^\x00-\x7f]", text[:1_000_000])):
                text = data.decode(_code_page(data), errors="replace")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a\x00").lstrip("\ufeff")


def _code_page(data: bytes) -> str:
    """Windows-1252, unless whole words lie outside ASCII, as in Greek, Cyrillic or Chinese."""
    words = re.findall(rb"[\x80-\xff]{3,}", data[:1_000_000])
    if not words:
        return "cp1252"
    from charset_normalizer import from_bytes

    guess = from_bytes(b" ".join(words[:2000] * 4), cp_isolation=["cp1251", "cp1253", "cp932", "gbk", "cp949"]).best()
    return guess.encoding if guess else "cp1252"
