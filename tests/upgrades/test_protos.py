"""`buf breaking`, as `make lint` runs it, on a copy of the protos with no history."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

PROTOS = Path(__file__).parents[2] / "protos"
BUF = Path(sys.executable).with_name("buf")
FIELD = "  uint32 checksum = 99;\n"


def breaking(folder, file, old, new):
    shutil.copytree(PROTOS, folder, dirs_exist_ok=True)
    path = folder / "phlox/v1" / file
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))
    command = [BUF, "breaking", "--against", "released.binpb"]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=120)


def test_a_new_field_breaks_nothing(tmp_path):
    ran = breaking(tmp_path, "commands.proto", FIELD, FIELD + "  uint32 added = 98;\n")
    assert ran.returncode == 0, ran.stdout + ran.stderr


@pytest.mark.parametrize(
    ("file", "old", "new", "complaint"),
    [
        ("commands.proto", FIELD, FIELD.replace("99", "98"), '"checksum" on message "Command" was'),
        ("snapshot.proto", "uint64 last_ref", "sint64 last_ref", "changed type"),
        ("matching.proto", "rpc GetDigest", "// rpc GetDigest", 'RPC "GetDigest"'),
    ],
    ids=["a field of the log is renumbered", "one of a snapshot changes type", "an RPC goes"],
)
def test_a_breaking_change_is_caught(tmp_path, file, old, new, complaint):
    ran = breaking(tmp_path, file, old, new)
    assert ran.returncode != 0
    assert complaint in ran.stdout
