"""Reading a command record into the engine's commands."""

from typing import Any, Final

from phlox.engine.exchange import STAFF
from phlox.engine.messages import AdoptRules, Command
from phlox.engine.refusal import is_name
from phlox.engine.rules import NEWEST_RULES
from phlox.runtime.codec.decoders import COMMANDS
from phlox.runtime.errors import NewerRelease

# These have identities of their own, and reading a field is costly.
_BUSIEST: Final = frozenset(["new_order", "cancel_order", "replace_order", "quote_block"])


def require_rules(version: int) -> None:
    if version > NEWEST_RULES:
        raise NewerRelease(
            f"it needs version {version} of the rules, and this release's newest is {NEWEST_RULES}"
        )


def decode_commands(record: Any) -> list[Command]:
    """Takes a CommandRecord. Raises NewerRelease, or ValueError if a sender cannot be answered."""
    commands = []
    for submission in record.submissions:
        sender: str = submission.sender
        if not is_name(sender.removeprefix("@")):
            raise ValueError(f"{sender[:40]!a} is not the name of a sender")
        for source in submission.commands:
            kind = source.WhichOneof("kind")
            command = Command() if kind is None else COMMANDS[kind](getattr(source, kind))
            command.sender = sender
            command.request = source.request
            if kind not in _BUSIEST:
                command.checksum = source.checksum
                if isinstance(command, AdoptRules) and sender == STAFF:
                    require_rules(command.version)
            commands.append(command)
    return commands
