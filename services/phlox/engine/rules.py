"""Which version of the rules is in force, so that history is always matched as it was at the time.

A release that changes what any command causes raises NEWEST_RULES, and keeps the old behaviour
wherever `journal.rules` is lower. Staff then adopt the new version, by a command in the log.
docs/development.md has the steps.
"""

from typing import Final

from phlox.engine.journal import FIRST_RULES, Journal
from phlox.engine.messages import AdoptRules, Done, Reason
from phlox.engine.refusal import Refusal

NEWEST_RULES: Final = 1


def check_known(version: int) -> None:
    if not FIRST_RULES <= version <= NEWEST_RULES:
        raise Refusal(
            Reason.MALFORMED,
            f"this release lacks version {version} of the rules: its newest is {NEWEST_RULES}",
        )


def adopt(journal: Journal, command: AdoptRules) -> Done:
    """A shard never brings a version above the newest here: it stops before the command."""
    check_known(command.version)
    if command.version < journal.rules:
        raise Refusal(
            Reason.NOT_PERMITTED,
            f"version {journal.rules} of the rules is in force, and there is no way back",
        )
    journal.rules = command.version
    return Done(command.sender, version=command.version)
