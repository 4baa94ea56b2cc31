"""Commands that are repeated, misaddressed, malformed or empty."""

from google.protobuf.descriptor import FieldDescriptor

from phlox.api import commands_pb2
from phlox.engine import messages as m
from phlox.engine.exchange import STAFF
from phlox.engine.prices import HIGHEST_PRICE
from tests.engine.market import ROUTER, sent_by

_EXTREMES = {
    FieldDescriptor.TYPE_STRING: ["", " ", "@staff", "*", "é\x00\n", "x" * 65, "9" * 5_000],
    FieldDescriptor.TYPE_BOOL: [False, True],
    FieldDescriptor.TYPE_ENUM: [0, -1, 7, 2**31 - 1, -(2**31)],
    FieldDescriptor.TYPE_UINT32: [0, 1, 999_999, 1_000_000, 2**32 - 1],
    FieldDescriptor.TYPE_UINT64: [0, 1, 2**63, 2**64 - 1],
    FieldDescriptor.TYPE_SINT64: [0, 1, -100, HIGHEST_PRICE, 1_999_999_500, 2**63 - 1, -(2**63)],
}


def sync(t):
    return sent_by(t.pick([STAFF, "alice"]), m.Sync())


def tick(t):
    return sent_by("@matching", m.Tick())


def repeat(t):
    return t.pick(t.sent[-3:] if t.chance(60) else t.sent)


def wrong_sender(t):
    sender = t.pick(["alice", "maker", "nobody", "", STAFF, ROUTER])
    return sent_by(sender, t.draw(leaving_out=[repeat]))


def malformed(t):
    """Any command, with one field at an extreme of what the wire can carry."""
    command = t.pick(
        [act for act in t.mix.weights if act not in (repeat, malformed, wrong_sender)]
    )(t)
    name = f"phlox.v1.{type(command).__name__}"
    _spoil(t, command, commands_pb2.DESCRIPTOR.pool.FindMessageTypeByName(name))
    return command


def _spoil(t, message, descriptor):
    if not descriptor.fields:
        return
    field = t.pick(list(descriptor.fields))
    value = getattr(message, field.name)
    if isinstance(value, list) and (not value or t.chance(25)):
        setattr(message, field.name, value[1:])
    elif field.message_type is None and isinstance(value, list):
        value[t.random.randrange(len(value))] = t.pick(_EXTREMES[field.type])
    elif field.message_type is None:
        setattr(message, field.name, t.pick(_EXTREMES[field.type]))
    elif isinstance(value, list):
        _spoil(t, t.pick(value), field.message_type)
    elif value is None or t.chance(10):
        setattr(message, field.name, None)
    else:
        _spoil(t, value, field.message_type)
