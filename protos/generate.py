"""Writes all code that follows from the protos. With --check, fails if any of it is stale.

Besides protoc's output, that is the engine's own plain classes for the commands, events and saved
state, and the functions that convert them. So each field is declared once, in a .proto file.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from codegen.classes import write_classes
from codegen.converters import write_decoders, write_encoders
from codegen.schema import Schema

PROTOS = Path(__file__).parent
PACKAGE = PROTOS.parent / "services" / "phlox"


def generate() -> dict[Path, str]:
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder)
        _run_protoc(out)
        schema = Schema((out / "descriptors").read_bytes())
        files = {
            PACKAGE / "api" / path.name: _moved_to_api(path.read_text())
            for path in sorted((out / "phlox" / "v1").iterdir())
            if "_grpc" not in path.name or "Stub" in path.read_text()
        }
    for name, source in (
        ("engine/messages.py", write_classes(schema)),
        ("runtime/codec/decoders.py", write_decoders(schema)),
        ("runtime/codec/encoders.py", write_encoders(schema)),
    ):
        files[PACKAGE / name] = _formatted(source, PACKAGE / name)
    return files


def _run_protoc(out: Path) -> None:
    plugins = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    subprocess.run(
        [
            *(sys.executable, "-m", "grpc_tools.protoc", f"-I{PROTOS}"),
            *(f"--python_out={out}", f"--grpc_python_out={out}"),
            *(f"--mypy_out=quiet:{out}", f"--mypy_grpc_out=quiet,only_async:{out}"),
            f"--descriptor_set_out={out / 'descriptors'}",
            *sorted(str(path) for path in PROTOS.glob("phlox/v1/*.proto")),
        ],
        check=True,
        env={**os.environ, "PATH": plugins},
    )


def _moved_to_api(source: str) -> str:
    """protoc names the Python package after the proto package. Ours is phlox.api."""
    source = source.replace("from phlox.v1 import", "from phlox.api import")
    for path in PROTOS.glob("phlox/v1/*.proto"):
        source = source.replace(f"phlox.v1.{path.stem}_pb2", f"phlox.api.{path.stem}_pb2")
    return source


def _formatted(source: str, path: Path) -> str:
    for step in (["check", "--quiet", "--fix-only"], ["format", "--quiet"]):
        source = subprocess.run(
            [sys.executable, "-m", "ruff", *step, "--stdin-filename", str(path)],
            input=source,
            stdout=subprocess.PIPE,
            text=True,
            check=True,
        ).stdout
    return source


def main() -> int:
    files = generate()
    stale = [path for path, text in files.items() if not path.exists() or path.read_text() != text]
    orphans = [path for path in (PACKAGE / "api").glob("*_pb2*") if path not in files]
    if "--check" in sys.argv:
        for path in stale + orphans:
            print(f"{path} is stale: run `make generate`")
        return 1 if stale or orphans else 0
    for path in stale:
        path.write_text(files[path])
    for path in orphans:
        path.unlink()
    return 0


if __name__ == "__main__":
    sys.exit(main())
