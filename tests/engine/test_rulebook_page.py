"""docs/rulebook.md names real files, and the engine's own settings."""

import re
from pathlib import Path

from phlox.api.reference_pb2 import ClassSettings
from phlox.engine import messages as m
from phlox.engine.prices import dollars
from tests.engine.market import Market, only, option_class

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs/rulebook.md").read_text()
FOLDERS = [ROOT / "services/phlox/engine", ROOT / "tests/scenarios", ROOT / "tests/engine"]
FOLDERS += [ROOT / "services/phlox/lab/surveillance", ROOT / "tests/surveillance"]


def test_every_file_that_it_names_exists():
    names = set(re.findall(r"`([\w/-]+\.(?:py|scn))`", PAGE))
    assert len(names) > 50
    assert [name for name in names if not any((each / name).is_file() for each in FOLDERS)] == []


def test_it_gives_every_setting_with_its_default_and_bounds():
    def taken(name, value):
        notices = only(m.ClassSet, Market().staff(m.SetClass(option_class("XYZ", **{name: value}))))
        return getattr(notices[0].option_class.settings, name) if notices else None

    rows = re.findall(r"^\| `(\w+)` \| (\d+) \| (\d+) \| (\d+) \|", PAGE.replace(",", ""), re.M)
    fields = ClassSettings.DESCRIPTOR.fields
    assert [row[0] for row in rows] == [field.name for field in fields if not field.is_repeated]
    for name, *numbers in rows:
        default, least, most = map(int, numbers)
        answers = [taken(name, value) for value in (None, least - 1, least, most, most + 1)]
        assert answers == [default, None, least, most, None]


def test_it_gives_every_table():
    [notice] = only(m.ClassSet, Market().staff(m.SetClass(option_class("XYZ"))))
    for field in ClassSettings.DESCRIPTOR.fields:
        if field.is_repeated:
            [row] = re.findall(rf"^\| [^|]*`{field.name}`[^|]* \| [a-z ]+ \| (.*) \|$", PAGE, re.M)
            bands = getattr(notice.option_class.settings, field.name)
            assert row.split(" | ") == [dollars(band.amount) for band in bands]


def test_every_rule_names_its_source_its_code_and_a_test():
    tables = re.findall(r"^\| rule \| source and behaviour .*\n.*\n((?:\|.*\n)+)", PAGE, re.M)
    rules = [line.split(" | ") for table in tables for line in table.splitlines()]
    assert len(rules) > 100
    for rule, behaviour, code, test in rules:
        for part in behaviour.split("<br>"):
            assert part.startswith(("**Filed 20", "**Reconstructed", "**Our choice")), rule
        assert ".py`" in code, rule
        assert re.search(r"`(test_\w+\.py|[\w/-]+\.scn)`", test), rule
