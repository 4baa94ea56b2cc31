"""Real faults on a local cluster under load, judged by the checker. See docs/chaos.md."""

from phlox.lab.chaos.campaign import Campaign, run_campaign
from phlox.lab.chaos.catalogue import FAULTS, choose_faults
from phlox.lab.chaos.outcome import Outcome, Tally, by_fault
from phlox.lab.chaos.report import render

__all__ = [
    "FAULTS",
    "Campaign",
    "Outcome",
    "Tally",
    "by_fault",
    "choose_faults",
    "render",
    "run_campaign",
]
