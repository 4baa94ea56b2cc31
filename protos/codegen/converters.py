"""Writes the functions from protobuf messages to the engine's classes, and from those to bytes."""

from google.protobuf.descriptor import Descriptor, FieldDescriptor

from codegen.schema import NOTICE, Schema, item_type, snake

_SIGNED = (FieldDescriptor.TYPE_SINT32, FieldDescriptor.TYPE_SINT64)
_UNSIGNED = (FieldDescriptor.TYPE_UINT32, FieldDescriptor.TYPE_UINT64, FieldDescriptor.TYPE_ENUM)


def write_decoders(schema: Schema) -> str:
    kinds = schema.message("Command").oneofs_by_name["kind"].fields
    table = "".join(f'"{kind.name}": decode_{snake(kind.message_type.name)},' for kind in kinds)
    return "\n".join(
        [
            f'"""From protobuf messages to the engine\'s classes.\n\n{NOTICE}\n"""\n',
            "from collections.abc import Callable",
            "from typing import Any, Final",
            "from phlox.engine import messages as m",
            *(_decoder(message) for message in schema.decoded),
            f"COMMANDS: Final[dict[str, Callable[[Any], m.Command]]] = {{{table}}}",
        ]
    )


def _decoder(message: Descriptor) -> str:
    arguments = ", ".join(_decoded(field) for field in message.fields)
    return (
        f"def decode_{snake(message.name)}(source: Any) -> m.{message.name}:\n"
        f"    return m.{message.name}({arguments})"
    )


def _decoded(field: FieldDescriptor) -> str:
    value = f"source.{field.name}"
    decode = f"decode_{snake(item_type(field))}" if field.message_type else ""
    if field.is_repeated:
        return f"[{decode}(item) for item in {value}]" if decode else f"{value}[:]"
    if field.has_presence:
        return f'{decode}({value}) if source.HasField("{field.name}") else None'
    return value


def write_encoders(schema: Schema) -> str:
    table = "".join(_placement(schema, event) for event in schema.events)
    return "\n".join(
        [
            f'"""From the engine\'s classes to canonical protobuf bytes.\n\n{NOTICE}\n"""\n',
            "from typing import Final",
            "from librt.strings import BytesWriter",
            "from phlox.engine import messages as m",
            "from phlox.runtime.codec import wire",
            *(_encoder(message) for message in schema.encoded),
            f"EVENTS: Final[dict[type, wire.Placement]] = {{{table}}}",
        ]
    )


def _placement(schema: Schema, event: Descriptor) -> str:
    fields = [f"{name}={kinds[event]}" for name, kinds in schema.sections.items() if event in kinds]
    return f"m.{event.name}: wire.Placement(encode_{snake(event.name)}, {', '.join(fields)}),"


def _encoder(message: Descriptor) -> str:
    fields = sorted(message.fields, key=lambda field: field.number)
    lines = [line for field in fields for line in _encoded(field)] or ["pass"]
    head = f"def encode_{snake(message.name)}(out: BytesWriter, source: m.{message.name}) -> None:"
    return "\n".join([head, *(f"    {line}" for line in lines)])


def _encoded(field: FieldDescriptor) -> list[str]:
    value, number = f"source.{field.name}", field.number
    if field.message_type:
        item = f"item_{number}" if field.is_repeated else value
        head = f"for {item} in {value}:" if field.is_repeated else f"if {value} is not None:"
        encode = f"encode_{snake(field.message_type.name)}"
        if any(each.is_repeated for each in field.message_type.fields):
            # It may be long, and moving it up to make room for its length would be slow.
            lines = [
                "part = BytesWriter()",
                f"{encode}(part, {item})",
                f"wire.blob(out, {number}, part.getvalue())",
            ]
        else:
            lines = [
                f"start = wire.begin(out, {number})",
                f"{encode}(out, {item})",
                "wire.end(out, start)",
            ]
        return [head, *(f"    {line}" for line in lines)]
    if field.is_repeated:
        return [f"wire.{_scalar(field)}_list(out, {number}, {value})"]
    test = f"{value} is not None" if field.has_presence else value
    return [f"if {test}:", f"    wire.{_scalar(field)}(out, {number}, {value})"]


def _scalar(field: FieldDescriptor) -> str:
    if field.type in _SIGNED:
        return "signed"
    if field.type in _UNSIGNED:
        return "unsigned"
    return {FieldDescriptor.TYPE_STRING: "text", FieldDescriptor.TYPE_BOOL: "flag"}[field.type]
