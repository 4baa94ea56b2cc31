import json

import pytest

from phlox.cli.main import main


@pytest.fixture
def replay(tmp_path, capsys):
    def run(text, *options):
        path = tmp_path / "test.scn"
        path.write_text(text, encoding="utf-8")
        status = main(["replay", str(path), *options])
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def events(replay):
    """Of a scenario that passes."""

    def run(text, *options):
        status, out, err = replay(text, "--json", *options)
        assert (status, err) == (0, "")
        return [json.loads(line) for line in out.splitlines()]

    return run
