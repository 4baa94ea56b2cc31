"""A shard from bytes to bytes, beside the same decoding and encoding with no engine between."""

from collections.abc import Callable

from phlox.api import commands_pb2
from phlox.engine import messages as m
from phlox.lab.bench.order_flow import SYMBOL, command_of, order_flow
from phlox.lab.bench.setting import engine_after, joining, listing
from phlox.lab.bench.timing import median_rates
from phlox.matching.core import Core
from phlox.runtime.bus import Record
from phlox.runtime.codec.events import Counts, EventWriter
from phlox.runtime.log.chain import NO_DIGEST, seal
from phlox.runtime.log.commands import HEADER, encode_submission, read_commands

COMMANDS_A_RECORD = 100


def shard_and_codec(commands: int, repeats: int) -> dict[str, float]:
    """Commands a second of CPU time, on the engine benchmark's order flow."""
    flow = order_flow(commands, 1_000, 50)
    opening = joining() + listing([SYMBOL]) + list(map(command_of, flow.opening))
    records = _records(list(map(command_of, flow.steps)))

    def shard() -> Callable[[], int]:
        core = Core(0)
        engine_after(opening, core.engine)

        def run() -> int:
            for record in records:
                core.process(record)
            return commands

        return run

    engine = engine_after(opening)
    events = [[engine.apply(each) for each in read_commands(record)] for record in records]

    def codec() -> int:
        writer, digest = EventWriter(Counts()), NO_DIGEST
        for record, caused in zip(records, events, strict=True):
            writer.begin(record.time_ms)
            for command, its_events in zip(read_commands(record), caused, strict=True):
                writer.add(its_events, command.sender, command.request)
            for body in writer.finish():
                digest = seal(body, 1, digest, record).digest
        return commands

    return median_rates({"shard": shard, "codec": lambda: codec}, repeats)


def _records(commands: list[m.Command]) -> list[Record]:
    values = [
        encode_submission(each.sender, [_message(n, each)]) for n, each in enumerate(commands)
    ]
    return [
        Record(0, offset, 0, offset, HEADER, b"".join(values[start : start + COMMANDS_A_RECORD]))
        for offset, start in enumerate(range(0, len(values), COMMANDS_A_RECORD))
    ]


def _message(number: int, command: m.Command) -> commands_pb2.Command:
    message = commands_pb2.Command(request=number + 1)
    body = message.new_order if isinstance(command, m.NewOrder) else message.cancel_order
    for field in body.DESCRIPTOR.fields:
        if value := getattr(command, field.name):
            setattr(body, field.name, value)
    return message
