"""Protobuf messages filled at random, with the edges of each type."""

from google.protobuf.descriptor import FieldDescriptor as Field

_UNSIGNED = [0, 1, 2, 10, 127, 128, 16_383, 16_384, 2**32 - 1]
_VALUES = {
    Field.TYPE_BOOL: [False, True],
    Field.TYPE_UINT32: _UNSIGNED,
    Field.TYPE_UINT64: [*_UNSIGNED, 2**62, 2**64 - 1],
    Field.TYPE_SINT64: [0, 1, -1, 63, 64, -65, 10_000, 11_000, 2**63 - 1, -(2**63)],
}
TEXTS = ["", "a", "a,b", "@staff", "é€😀", "\0\n\x1b[2J", "x" * 127, "x" * 128, "x" * 17_000]


def fill(message, random, texts=lambda _: TEXTS, odd_enums=()):
    """`texts` gives the values that a text field of some name may take."""
    message.SetInParent()
    for field in message.DESCRIPTOR.fields:
        if random.random() < 0.15:
            continue
        held = getattr(message, field.name)
        if field.message_type:
            count = random.randrange(3)
            for part in [held.add() for _ in range(count)] if field.is_repeated else [held]:
                fill(part, random, texts, odd_enums)
            continue
        if field.enum_type:
            values = [*field.enum_type.values_by_number, *odd_enums]
        else:
            values = texts(field.name) if field.type == Field.TYPE_STRING else _VALUES[field.type]
        if field.is_repeated:
            held.extend(random.choices(values, k=random.choice([0, 1, 1, 1, 3])))
        else:
            setattr(message, field.name, random.choice(values))
    return message
