"""A stand-in for a later release: a copy of the shard's source, with a rule changed.

It is imported under another name, so it runs beside this release even if that is compiled.
"""

import importlib
import re
import shutil
import sys
from pathlib import Path

import phlox

# All that holds or makes the engine's objects. The rest is shared, the metrics too.
_OWN = ("engine", "matching", "runtime/codec")
_IMPORT = re.compile(
    r"\bfrom phlox\.(?=engine|runtime\.codec|runtime\.log\.commands|matching\.(?!metrics))"
)
_PRO_RATA = "            shares = allocate(level, order, directed, first)\n"
# Whoever came first at a price gets all that it can take.
_BY_TIME = """\
            if {condition}:
                from phlox.engine.allocation.shares import Allocation

                allocation = Allocation(order.size)
                for each in level.orders():
                    allocation.give(each, each.size, 1, order.size)
                shares = allocation.finish()
            else:
                shares = allocate(level, order, directed, first)
"""


def build_release(folder, name, condition):
    """Returns its matching service. It knows version 2, and allocates by time on `condition`."""
    source, copy = Path(phlox.__file__).parent, folder / name
    paths = [path for own in _OWN for path in (source / own).rglob("*.py")]
    for path in [*paths, source / "runtime/log/commands.py"]:
        target = copy / path.relative_to(source)
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(path, target)
    _change(copy / "engine/rules.py", "NEWEST_RULES: Final = 1", "NEWEST_RULES: Final = 2")
    _change(copy / "engine/trading/matcher.py", _PRO_RATA, _BY_TIME.format(condition=condition))
    for path in copy.rglob("*.py"):
        path.write_text(_IMPORT.sub(f"from {name}.", path.read_text()))
    sys.path.insert(0, str(folder))
    try:
        return importlib.import_module(f"{name}.matching.service").Matching
    finally:
        sys.path.remove(str(folder))


def _change(path, old, new):
    text = path.read_text()
    assert text.count(old) == 1, f"{path} has changed, and the stand-in must follow"
    path.write_text(text.replace(old, new))
