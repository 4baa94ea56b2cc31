import json

import pytest

from phlox.cli.main import main

MARKET = """
maker A
class XYZ
series C50 XYZ 2021-03-19 call 50
series C55 XYZ 2021-03-19 call 55
start
quote A C50 100x1.00 1.20x100
quote A C55 100x0.40 0.60x100
"""


@pytest.fixture
def run(tmp_path, capsys):
    """What `phlox report` prints for a scenario."""

    def run(scenario, *words, market=MARKET):
        path = tmp_path / "day.scn"
        path.write_text(market + scenario)
        assert main(["report", *words, "--scenario", str(path)]) == 0
        out, notes = capsys.readouterr()
        assert "expected" not in notes
        return out

    return run


@pytest.fixture
def report(run):
    """Some columns of its rows."""

    def report(scenario, command, columns, **options):
        rows = map(json.loads, run(scenario, *command.split(), "--json", **options).splitlines())
        return [tuple(row[name] for name in columns.split()) for row in rows]

    return report
