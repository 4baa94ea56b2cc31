"""Scenarios: text files that ask "what would Phlx do?". See docs/scenarios.md.

`reader` turns each line into an action, by `statements/`. `runner` plays the actions on a `stage`.
What the exchange then tells goes into `heard/`, which makes events and explains them by `why/`.
"""

from phlox.lab.scenario.events import Event
from phlox.lab.scenario.reader import Scenario, Step, read_scenario
from phlox.lab.scenario.runner import Result, replay, run_scenario

__all__ = ["Event", "Result", "Scenario", "Step", "read_scenario", "replay", "run_scenario"]
