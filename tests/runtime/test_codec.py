"""The canonical encoder, held against the protobuf library."""

from random import Random

import pytest
from google.protobuf import descriptor_pool, message_factory
from librt.strings import BytesWriter

from phlox.api.log_pb2 import EventRecord
from phlox.api.snapshot_pb2 import EngineState
from phlox.engine import messages
from phlox.runtime.codec.decoders import decode_engine_state
from phlox.runtime.codec.encoders import EVENTS, encode_engine_state
from phlox.runtime.codec.events import RECORD_BYTES, Counts, EventWriter
from tests.support.random_messages import fill


def to_engine(message):
    """By field name, so that it shares nothing with the generated converters."""
    kind = getattr(messages, message.DESCRIPTOR.name)
    values = {"member": "alice"} if issubclass(kind, messages.Report) else {}
    for field, value in message.ListFields():
        convert = to_engine if field.message_type else lambda same: same
        values[field.name] = list(map(convert, value)) if field.is_repeated else convert(value)
    return kind(**values)


def encoded(encode, source):
    out = BytesWriter()
    encode(out, source)
    return out.getvalue()


@pytest.mark.parametrize("kind", EVENTS, ids=lambda kind: kind.__name__)
def test_an_event_is_read_back_from_each_section_that_carries_it(kind):
    descriptor = descriptor_pool.Default().FindMessageTypeByName(f"phlox.v1.{kind.__name__}")
    random = Random(1)
    for _ in range(20):
        message = fill(message_factory.GetMessageClass(descriptor)(), random)
        event = to_engine(message)
        assert encoded(EVENTS[kind].encode, event) == message.SerializeToString(deterministic=True)

        writer = EventWriter(Counts(events=41))
        writer.add([event], "alice", 7)
        [body] = writer.finish()
        record = EventRecord.FromString(body.value)
        reports = [report for each in record.reports for report in each.reports]
        envelopes = [*reports, *record.topo, *record.orders, *record.depth, *record.notices]
        assert envelopes
        for envelope in envelopes:
            assert envelope.sequence == 42
            assert getattr(envelope, envelope.WhichOneof("kind")) == message


@pytest.mark.parametrize("seed", range(10))
def test_any_state_survives_decoding_and_encoding(seed):
    state = fill(EngineState(), Random(seed), lambda _: ["", "é", "x" * 200])
    assert EngineState.FromString(encoded(encode_engine_state, decode_engine_state(state))) == state


def test_only_the_senders_first_report_answers_its_request():
    writer = EventWriter(Counts())
    writer.add([messages.Done(name) for name in ("bob", "alice", "alice")], "alice", 7)
    [body] = writer.finish()
    told = {
        each.member: [(report.sequence, report.request, report.answer) for report in each.reports]
        for each in EventRecord.FromString(body.value).reports
    }
    assert told == {"bob": [(1, 0, False)], "alice": [(2, 7, True), (3, 7, False)]}


def test_many_events_are_cut_into_records_without_a_gap():
    writer = EventWriter(Counts())
    writer.add([messages.Top("x" * 100)] * 6_000, "", 0)
    bodies = writer.finish()
    records = [EventRecord.FromString(body.value) for body in bodies]
    assert len(bodies) == 3
    assert all(len(body.value) < RECORD_BYTES + 200 for body in bodies)
    assert [top.sequence for record in records for top in record.topo] == list(range(1, 6_001))
    assert [record.topo_count for record in records] == [body.last for body in bodies]
