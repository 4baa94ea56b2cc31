"""Writes engine/messages.py: plain classes that mypyc compiles, and enums as integers."""

from google.protobuf.descriptor import Descriptor, EnumDescriptor, FieldDescriptor

from codegen.schema import NOTICE, Schema, item_type, snake

# No message is in a cycle, so the garbage collector need not know of any.
_ACYCLIC = "@mypyc_attr(acyclic=True)"
_HEAD = f'''"""The engine's commands, events and saved state. The protos say what each means.

{NOTICE}
"""

from typing import Final

from mypy_extensions import mypyc_attr


{_ACYCLIC}
class Command:
    sender: str = ""
    request: int = 0
    checksum: int = 0


{_ACYCLIC}
class Event:
    pass


{_ACYCLIC}
class Report(Event):
    """An event for one member."""

    member: str
'''
_ZERO = {"int": "0", "str": '""', "bool": "False"}


def write_classes(schema: Schema) -> str:
    enums = [_enum(enum) for enum in schema.enums]
    classes = [_class(message, _base(schema, message)) for message in schema.messages]
    return "\n".join([_HEAD, *enums, *classes])


def _base(schema: Schema, message: Descriptor) -> str:
    if message in schema.commands:
        return "Command"
    if message in schema.sections["reports"]:
        return "Report"
    return "Event" if message in schema.events else ""


def _enum(enum: EnumDescriptor) -> str:
    prefix = snake(enum.name).upper() + "_"
    values = {value.name.removeprefix(prefix): value.number for value in enum.values}
    return "\n".join(
        [
            f"class {enum.name}:",
            *(f"    {name}: Final = {number}" for name, number in values.items()),
            f"    LAST: Final = {max(values.values())}",
        ]
    )


def _class(message: Descriptor, base: str) -> str:
    head = f"{_ACYCLIC}\nclass {message.name}({base}):"
    parameters = ["member: str"] if base == "Report" else []
    body = ["self.member = member"] if base == "Report" else []
    for field in message.fields:
        parameter, value = _attribute(field)
        parameters.append(parameter)
        body.append(f"self.{field.name} = {value}")
    if not body:
        return f"{head}\n    pass"
    signature = f"    def __init__(self, {', '.join(parameters)}) -> None:"
    return "\n".join([head, signature, *(f"        {line}" for line in body)])


def _attribute(field: FieldDescriptor) -> tuple[str, str]:
    name, item = field.name, item_type(field)
    if field.is_repeated:
        return f"{name}: list[{item}] | None = None", f"[] if {name} is None else {name}"
    if field.has_presence:
        return f"{name}: {item} | None = None", name
    return f"{name}: {item} = {_ZERO[item]}", name
