"""Compiles the engine and its codec with mypyc. Without a C compiler they stay as Python.

PHLOX_COMPILE=0 leaves them as Python, and PHLOX_COMPILE=1 fails if they cannot be compiled.
"""

import os
import shlex
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

from setuptools import Extension, setup

COMPILED = ("services/phlox/engine", "services/phlox/runtime/codec")
ALSO_COMPILED = ["services/phlox/market_data/picture.py"]
# mypyc writes one huge C file. At link time the compiler splits it, and uses every core.
# The last flag lets it inline one function of the library into another.
IN_PARTS = ["-flto=auto", "-O2", "-fno-semantic-interposition"]


def can_compile(flags: list[str]) -> bool:
    """It takes a C compiler and Python's headers."""
    compiler = shlex.split(os.environ.get("CC") or sysconfig.get_config_var("CC") or "cc")
    check = [*compiler, *flags, "-shared", "-xc", f"-I{sysconfig.get_path('include')}", "-"]
    source = b"#include <Python.h>"
    try:
        with tempfile.TemporaryDirectory() as folder:
            subprocess.run(check, input=source, cwd=folder, capture_output=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        return False
    return True


def extensions() -> list[Extension]:
    wanted = os.environ.get("PHLOX_COMPILE")
    # In an editable install, compiled modules would hide every edit.
    if wanted == "0" or "editable_wheel" in sys.argv:
        return []
    if wanted != "1" and not can_compile([]):
        print("phlox: there is no C compiler, so the engine will run interpreted", file=sys.stderr)
        return []
    from mypyc.build import mypycify

    modules = [path for folder in COMPILED for path in sorted(Path(folder).rglob("*.py"))]
    sources = [str(path) for path in modules if path.name != "__init__.py"]
    built = mypycify(
        sources + ALSO_COMPILED, opt_level="2", debug_level="0", group_name="phlox.compiled"
    )
    for extension in built if can_compile(IN_PARTS) else []:
        extension.extra_compile_args = [*extension.extra_compile_args, *IN_PARTS]
        extension.extra_link_args = [*extension.extra_link_args, *IN_PARTS]
    return built


setup(ext_modules=extensions())
