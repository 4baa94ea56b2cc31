"""Judges what a load's clients saw against the log. See docs/verify.md.

Only `replay.py` uses the engine. The rest knows the protos and the stored formats, and no more.
"""

from phlox.lab.verify.judge import verify
from phlox.lab.verify.kafka import verify_on_kafka
from phlox.lab.verify.verdict import Verdict

__all__ = ["Verdict", "verify", "verify_on_kafka"]
