"""Driving an engine with seeded traffic, and taking its output as other processes see it."""

from contextlib import contextmanager

from librt.strings import BytesWriter

from phlox.api.snapshot_pb2 import EngineState
from phlox.engine.exchange import Engine
from phlox.engine.snapshot.restore import restore
from phlox.engine.snapshot.save import save
from phlox.runtime.codec.decoders import decode_engine_state
from phlox.runtime.codec.encoders import encode_engine_state
from phlox.runtime.codec.events import Counts, EventWriter
from tests.engine.traffic.source import Traffic

COMMANDS_A_RUN = 700


@contextmanager
def naming(seed, engine):
    try:
        yield
    except Exception as error:
        error.add_note(f"seed {seed}, at {engine.now_ms} ms")
        raise


def steps(engine, seed, mix, count=COMMANDS_A_RUN):
    """Yields each command with its events, and None with the events of each deadline."""
    source = Traffic(seed, mix)
    for time_ms, command in source.commands(count):
        while (deadline_ms := engine.next_deadline_ms()) is not None and deadline_ms <= time_ms:
            events = engine.advance(deadline_ms)
            source.hear(events)
            yield None, events
        assert engine.advance(time_ms) == []
        events = engine.apply(command)
        source.hear(events)
        yield command, events


def encoded(events):
    writer = EventWriter(Counts())
    writer.add(events, "", 0)
    return [body.value for body in writer.finish()]


def saved(engine):
    out = BytesWriter()
    encode_engine_state(out, save(engine.parts))
    return out.getvalue()


def restored(state):
    return Engine(restore(decode_engine_state(EngineState.FromString(state))))
