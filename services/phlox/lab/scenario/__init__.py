"""Scenarios: text files that ask "what would Phlx do?". See docs/scenarios.md."""

from phlox.lab.scenario.events import Event
from phlox.lab.scenario.reader import Scenario, Step, read_scenario
from phlox.lab.scenario.runner import Result, replay, run_scenario

__all__ = ["Event", "Result", "Scenario", "Step", "read_scenario", "replay", "run_scenario"]
