"""What a page sends, checked for its form alone."""

import json

from phlox.runtime.errors import BadInput

LARGEST_BYTES = 2_048
_LARGEST_COUNT = 2**31 - 1


class Request:
    def __init__(self, frame: object) -> None:
        try:
            fields = json.loads(frame) if isinstance(frame, str) else None
        except (ValueError, RecursionError):
            fields = None
        self._is_object = isinstance(fields, dict)
        self._fields: dict[str, object] = fields if isinstance(fields, dict) else {}
        id = self._fields.get("id")
        self.id = id if type(id) is int else None

    def text(self, name: str) -> str:
        """Empty if it is absent."""
        if not self._is_object:
            raise BadInput("a request is a JSON object")
        value = self._fields.get(name, "")
        if not isinstance(value, str) or not value.isprintable():
            raise BadInput(f"the {name} must be text")
        return value

    def needed(self, name: str) -> str:
        if not self.text(name):
            raise BadInput(f"the {name} is missing")
        return self.text(name)

    def count(self, name: str) -> int:
        value = self._fields.get(name)
        if type(value) is not int or not 0 < value <= _LARGEST_COUNT:
            raise BadInput(f"the {name} must be a whole number from 1 to {_LARGEST_COUNT:,}")
        return value
