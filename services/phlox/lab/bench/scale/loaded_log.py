"""The engine benchmark's quote flow in many classes, as records for the command log."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from phlox.api.commands_pb2 import Command
from phlox.engine import messages as m
from phlox.lab.bench.quote_flow import BLOCK, QuoteFlow
from phlox.lab.bench.scale.plan import Workload
from phlox.lab.bench.setting import joining
from phlox.runtime.log.commands import encode_submission

SERIES = 2 * BLOCK
# Each block is followed by an order.
BLOCKS_A_RECORD = 10
_KINDS = {f.message_type.name: f.name for f in Command.DESCRIPTOR.fields if f.message_type}

# Each partition's records.
Log = list[list[bytes]]


class Loaded(NamedTuple):
    workload: Workload
    # It lists the classes and quotes every series, and is not timed.
    opening: Log
    timed: Log
    quotes: int
    # In each partition of `timed`.
    commands: list[int]


def membership(partitions: int) -> Log:
    return [_records(joining())] * partitions


def load(workload: Workload, quotes: int, partitions: int, tag: str) -> Loaded:
    """Classes take the partitions in turn. Their symbols begin with the tag."""
    flows = [QuoteFlow(SERIES, f"{tag}{n:03}", n) for n in range(workload.underlyings)]
    opening: list[list[m.Command]] = [[] for _ in range(partitions)]
    for number, flow in enumerate(flows):
        opening[number % partitions] += flow.opening()
    turns = workload.turns(-(-quotes // BLOCK))
    owners: list[list[QuoteFlow]] = [[] for _ in range(partitions)]
    for number in turns:
        owners[number % partitions].append(flows[number])
    timed = [
        [
            _record(each for flow in own[n : n + BLOCKS_A_RECORD] for each in flow.commands(BLOCK))
            for n in range(0, len(own), BLOCKS_A_RECORD)
        ]
        for own in owners
    ]
    commands = [2 * len(own) for own in owners]
    return Loaded(workload, list(map(_records, opening)), timed, BLOCK * len(turns), commands)


def _records(commands: Sequence[m.Command]) -> list[bytes]:
    size = 2 * BLOCKS_A_RECORD
    return [_record(commands[start : start + size]) for start in range(0, len(commands), size)]


def _record(commands: Iterable[m.Command]) -> bytes:
    return b"".join(
        encode_submission(each.sender, [Command(**{_KINDS[type(each).__name__]: _terms(each)})])
        for each in commands
    )


def _terms(value: Any) -> Any:
    """The engine's messages have the fields of the contract's, under the same names."""
    if isinstance(value, list) and value and not isinstance(value[0], int | str):
        return list(map(_terms, value))
    if isinstance(value, int | str | list):
        return value
    known = Command.DESCRIPTOR.file.pool.FindMessageTypeByName(f"phlox.v1.{type(value).__name__}")
    given = {field.name: getattr(value, field.name, None) for field in known.fields}
    return {name: _terms(each) for name, each in given.items() if each}
