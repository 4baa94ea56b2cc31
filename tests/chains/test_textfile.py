import codecs
import gzip

import pytest

from phlox.lab.files.text import LARGEST_FILE_BYTES, read_lines
from phlox.runtime.errors import BadInput

LINES = ["class XYZ", "", "# café, 5 €"]
TEXT = "\n".join(LINES) + "\n"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "file.txt"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(path, encoding):
    path.write_bytes(TEXT.encode(encoding))
    assert read_lines(path) == LINES


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("final", [True, False])
def test_line_endings(path, ending, final):
    path.write_bytes((ending.join(LINES) + ending * final).encode())
    assert read_lines(path) == LINES


def test_joined_files_lose_each_mark(path):
    path.write_bytes(TEXT.encode("utf-8-sig") * 2)
    assert read_lines(path) == LINES * 2


def test_an_empty_file_has_no_lines(path):
    path.touch()
    assert read_lines(path) == []


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"one\ntwo\x00\x01 and more text\n", "line 2: .* binary data"),
        (b"PK\x03\x04\x14\x00", "Excel workbook"),
        (gzip.compress(b"text", mtime=0), "gzip"),
        (codecs.BOM_UTF8 + b"one\ntwo\n\xe9", "line 3: is not text in utf-8"),
        ("one\ntwo".encode("utf-16")[:-1], "line 2: is not text in utf-16"),
    ],
)
def test_what_is_not_text_is_refused(path, data, message):
    path.write_bytes(data)
    with pytest.raises(BadInput, match=f"file.txt.*{message}"):
        read_lines(path)


def test_a_missing_file_and_a_directory(path):
    with pytest.raises(BadInput, match="no such file"):
        read_lines(path)
    with pytest.raises(BadInput, match="is a directory"):
        read_lines(path.parent)


def test_the_size_limit(path):
    with path.open("wb") as file:
        file.truncate(LARGEST_FILE_BYTES + 1)
    with pytest.raises(BadInput, match="limit of 64 MiB"):
        read_lines(path)
