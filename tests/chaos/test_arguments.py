import json
import tempfile

import pytest

from phlox.cli import chaos
from phlox.cli.main import main
from phlox.lab.chaos import FAULTS, Campaign, Outcome, choose_faults


@pytest.fixture(autouse=True)
def _apart(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))


def test_faults_are_chosen_by_name_once_each():
    assert len(choose_faults("all")) == 14
    assert choose_faults("rescale, kill-risk,rescale") == ["rescale", "kill-risk"]


def test_faults_that_share_a_cluster_come_together_and_no_runs_share_members():
    trials = Campaign(["kill-broker", "rescale", "mixed"], runs=2, seed=7).trials()
    assert [(each.fault, each.run, each.plan.seed) for each in trials] == [
        (fault, run, 6 + run) for fault in ("rescale", "kill-broker", "mixed") for run in (1, 2)
    ]
    assert len({each.plan.tag for each in trials}) == 6
    assert trials[0].plan.seconds == FAULTS["rescale"].seconds
    assert Campaign(["rescale"], seconds=2.5).trials()[0].plan.seconds == 2.5


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--fault kill-shards", "no fault 'kill-shards' (did you mean kill-shard?)"),
        ("--fault rescale,", "no fault ''"),
        ("--fault all --lanes 3", "--lanes must be from 1 to 2, not 3"),
        ("--fault all --seconds nan", "--seconds must be from 1 to 3,600, not nan"),
        ("--fault all --seconds 0", "--seconds must be from 1"),
        ("--fault all --rate 0", "--rate must be from 10"),
        ("--fault all --runs 0", "--runs must be from 1"),
        ("--fault all --rate 20000 --seconds 3600", "a run has at most"),
        ("--fault all --report .", "cannot write the report '.'"),
    ],
)
def test_bad_input_is_refused_before_anything_starts(words, message, capsys, tmp_path):
    assert main(["chaos", *words.split()]) == 2
    assert message in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []


def test_a_failed_run_is_told_and_exits_with_1(monkeypatch, capsys, tmp_path):
    def fail(campaign, outcomes, tell):
        outcomes.append(Outcome("rescale", 1, 1, 1, 90, 1, 0, 1, ["gone\x1b[2J"], [], 8, [], []))
        return [tmp_path]

    monkeypatch.setattr(chaos, "run_campaign", fail)
    assert main(["chaos", "--fault", "rescale"]) == 1
    lines = capsys.readouterr().out.splitlines()
    assert lines[0] == r"rescale, run 1: gone\x1b[2J"
    assert lines[2].split() == ["rescale", "1", "90", "1", "0", "1", "8", "ms"]
    assert "FAILED" in (tmp_path / ".phlox/chaos.html").read_text()

    assert main(["chaos", "--fault", "rescale", "--json"]) == 1
    told = json.loads(capsys.readouterr().out)
    assert (told["lost"], told["violations"], told["kept"]) == (1, 1, [str(tmp_path)])
