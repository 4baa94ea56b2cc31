"""Compiles the engine and its codec with mypyc. Without a C compiler they stay as Python."""

import os
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import BaseError, CCompilerError

COMPILED = ("services/phlox/engine", "services/phlox/runtime/codec")


class BuildIfPossible(build_ext):
    """All modules or none, since compiled ones need each other. PHLOX_COMPILE=1 insists."""

    def run(self) -> None:
        try:
            super().run()
        except (BaseError, CCompilerError, OSError) as error:
            if os.environ.get("PHLOX_COMPILE") == "1":
                raise
            for built in self.get_outputs():
                Path(built).unlink(missing_ok=True)
            self.extensions = []
            print(f"phlox: the engine will run interpreted: {error}", file=sys.stderr)


def extensions() -> list[Extension]:
    if os.environ.get("PHLOX_COMPILE") == "0" or "editable_wheel" in sys.argv:
        return []
    from mypyc.build import mypycify

    modules = [path for folder in COMPILED for path in sorted(Path(folder).rglob("*.py"))]
    sources = [str(path) for path in modules if path.name != "__init__.py"]
    return mypycify(sources, opt_level="2", debug_level="0", group_name="phlox.compiled")


setup(ext_modules=extensions(), cmdclass={"build_ext": BuildIfPossible})
