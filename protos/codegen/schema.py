"""The protos as the generators need them: which messages the engine sees, and in what role."""

import re
from collections.abc import Iterable, Iterator

from google.protobuf import descriptor_pb2, descriptor_pool
from google.protobuf.descriptor import Descriptor, EnumDescriptor, FieldDescriptor

NOTICE = "Generated from protos/ by `make generate`. Do not edit."

# An event goes to each of these sections of an EventRecord whose message lists it.
SECTIONS = {
    "reports": "Report",
    "topo": "TopoMessage",
    "orders": "OrdersMessage",
    "depth": "DepthMessage",
    "notices": "Notice",
}


class Schema:
    def __init__(self, descriptors: bytes) -> None:
        self._pool = descriptor_pool.DescriptorPool()
        self._files = []
        for file in descriptor_pb2.FileDescriptorSet.FromString(descriptors).file:
            self._pool.Add(file)
            self._files.append(self._pool.FindFileByName(file.name))
        self.commands = self.kinds("Command")
        self.sections = {name: self.kinds(envelope) for name, envelope in SECTIONS.items()}
        self.events = list(dict.fromkeys(m for kinds in self.sections.values() for m in kinds))
        state = self.message("EngineState")
        self.decoded = reachable([*self.commands, state])
        self.encoded = reachable([*self.events, state])
        self.messages = reachable([*self.decoded, *self.encoded])

    def message(self, name: str) -> Descriptor:
        message: Descriptor = self._pool.FindMessageTypeByName(f"phlox.v1.{name}")
        return message

    def kinds(self, envelope: str) -> dict[Descriptor, int]:
        """The messages that an envelope can hold, with their field numbers."""
        fields = self.message(envelope).oneofs_by_name["kind"].fields
        return {field.message_type: field.number for field in fields}

    @property
    def enums(self) -> Iterator[EnumDescriptor]:
        for file in self._files:
            yield from file.enum_types_by_name.values()


def reachable(roots: Iterable[Descriptor]) -> list[Descriptor]:
    """These messages and all that they hold, each after its parts."""
    found: dict[Descriptor, None] = {}
    for message in roots:
        parts = [field.message_type for field in message.fields if field.message_type]
        found.update(dict.fromkeys([*reachable(parts), message]))
    return list(found)


def snake(name: str) -> str:
    return re.sub(r"(?<!^)(?=[A-Z])", "_", name).lower()


def item_type(field: FieldDescriptor) -> str:
    if field.message_type:
        return str(field.message_type.name)
    return {FieldDescriptor.TYPE_STRING: "str", FieldDescriptor.TYPE_BOOL: "bool"}.get(
        field.type, "int"
    )
