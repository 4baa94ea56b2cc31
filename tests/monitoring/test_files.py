"""The alert rules and the dashboard, with no exchange."""

import re
import subprocess
from itertools import product
from pathlib import Path

import yaml

from tests.support.queries import ALERTS, DASHBOARD, PANELS, ROOT
from tests.support.tools import require_program

CASES = Path(__file__).with_name("alert_cases.yml")
NAMES = [rule["alert"] for rule in ALERTS]


def test_the_alerts_fire_when_they_should():
    require_program("promtool", "it comes with Prometheus")
    ran = subprocess.run(["promtool", "test", "rules", CASES], capture_output=True, text=True)
    assert ran.returncode == 0, ran.stdout + ran.stderr


def test_every_alert_has_a_firing_case_and_a_quiet_one():
    cases = {
        (case["alertname"], "exp_alerts" in case)
        for test in yaml.safe_load(CASES.read_text())["tests"]
        for case in test["alert_rule_test"]
    }
    assert cases == set(product(NAMES, [True, False]))


def test_every_alert_has_a_runbook_entry():
    page = (ROOT / "docs/monitoring.md").read_text()
    assert re.findall(r"^### (Phlox\w+)\n\n\w", page, re.MULTILINE) == NAMES


def test_panels_have_places_of_their_own():
    cells = [
        (at["x"] + x, at["y"] + y)
        for at in (panel["gridPos"] for panel in DASHBOARD["panels"])
        for x, y in product(range(at["w"]), range(at["h"]))
    ]
    assert len(cells) == len(set(cells))
    assert {x for x, _ in cells} == set(range(24))
    assert len({panel["id"] for panel in DASHBOARD["panels"]}) == len(DASHBOARD["panels"])


def test_every_panel_takes_its_data_source_from_the_variable():
    [variable] = DASHBOARD["templating"]["list"]
    assert {panel["datasource"]["uid"] for panel in PANELS} == {f"${{{variable['name']}}}"}
