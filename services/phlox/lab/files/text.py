"""Reads the text files that users bring, however their editor or spreadsheet saved them."""

import codecs
import os
import re
from pathlib import Path

from phlox.runtime.errors import BadInput

LARGEST_FILE_BYTES = 64 * 2**20

# UTF-32 comes first, because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "an Excel workbook or a zip archive",
    b"\xd0\xcf\x11\xe0": "an Excel or Word document",
    b"\x1f\x8b": "compressed with gzip",
    b"%PDF-": "a PDF",
}
# Not str.splitlines, which also breaks at form feeds and so would misnumber the lines.
_LINE_END = re.compile(r"\r*\n|\r")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
_BYTE_ORDER_MARK = "\ufeff"
_DOS_END_OF_FILE = "\x1a"


def read_lines(path: str | os.PathLike[str]) -> list[str]:
    """The file's lines without their endings: line N is at index N - 1."""
    text = _decode(_read(path), path).removesuffix(_DOS_END_OF_FILE)
    # Files that were joined have a mark at the start of each part.
    lines = _LINE_END.split(text.replace(_BYTE_ORDER_MARK, ""))
    if control := _CONTROL.search(text):
        number = next(n for n, line in enumerate(lines, 1) if _CONTROL.search(line))
        raise BadInput(f"{path}, line {number}: {control[0]!r} is binary data, not text")
    return lines if lines[-1] else lines[:-1]


def _read(path: str | os.PathLike[str]) -> bytes:
    try:
        with Path(path).open("rb") as file:
            data = file.read(LARGEST_FILE_BYTES + 1)
    except FileNotFoundError:
        raise BadInput(f"{path}: there is no such file") from None
    except IsADirectoryError:
        raise BadInput(f"{path}: is a directory, not a file") from None
    except OSError as error:
        raise BadInput(f"{path}: cannot be read: {error.strerror}") from None
    if len(data) > LARGEST_FILE_BYTES:
        raise BadInput(f"{path}: is larger than the limit of {LARGEST_FILE_BYTES // 2**20} MiB")
    return data


def _decode(data: bytes, path: str | os.PathLike[str]) -> str:
    for signature, kind in _NOT_TEXT.items():
        if data.startswith(signature):
            raise BadInput(f"{path}: is {kind}, not text. Save it as CSV or plain text")
    encoding = _encoding(data)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        number = len(_LINE_END.split(data[: error.start].decode(encoding, "replace")))
        raise BadInput(
            f"{path}, line {number}: is not text in {encoding}. Save it as UTF-8"
        ) from None


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # In UTF-16 without a mark, every other byte of mostly Latin text is zero.
    even, odd = data[::2].count(0), data[1::2].count(0)
    if abs(even - odd) > len(data) // 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return "windows-1252"
    return "utf-8"
