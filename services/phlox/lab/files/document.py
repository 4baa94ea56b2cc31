"""A YAML or JSON file, read so that every complaint can name its line.

Values stay text until they are asked for as something, so a member named NO is no boolean.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from os import PathLike

import yaml

from phlox.engine.refusal import quoted
from phlox.lab.files.spelling import number_readings
from phlox.runtime.errors import BadInput

_SWITCHES = {
    **dict.fromkeys(("true", "yes", "y", "on", "1"), True),
    **dict.fromkeys(("false", "no", "n", "off", "0"), False),
}
# Text that was pasted from a web page brings these along.
_FENCE = re.compile(r"(?m)^```\w*[ \t]*$")
_NO_BREAK_SPACE = "\xa0"
# A YAML alias repeats a part without making the file longer.
MOST_VALUES = 5_000_000


@dataclass
class _File:
    path: str
    values: int = 0


class Value:
    def __init__(self, file: _File, node: yaml.Node, name: str) -> None:
        self._file = file
        self._node = node
        self._name = name
        self.place = f"{file.path}, line {node.start_mark.line + 1}"
        file.values += 1
        if file.values > MOST_VALUES:
            raise BadInput(f"{self.place}: the file has over {MOST_VALUES:,} values")

    def wrong(self, wanted: str) -> BadInput:
        return BadInput(f"{self.place}: {self._name} must be {wanted}")

    def text(self) -> str:
        if not isinstance(self._node, yaml.ScalarNode):
            raise self.wrong("one value")
        # JSON's escapes can spell half a character, which nothing can encode.
        return (
            str(self._node.value)
            .encode("utf-16", "surrogatepass")
            .decode("utf-16", "replace")
            .strip()
        )

    def symbol(self) -> str:
        return self.text().upper()

    def number(self) -> str:
        """500.0 and 5e2 are "500". Other text, such as the doubtful 1.000, stays as it is."""
        text = self.text()
        amounts = set(number_readings(text).values())
        if len(amounts) != 1 or "," in text:
            return text
        digits = f"{amounts.pop():f}"
        return digits.rstrip("0").rstrip(".") if "." in digits else digits

    def word(self) -> str:
        return self.text().lower()

    def switch(self) -> bool:
        if self.word() not in _SWITCHES:
            raise self.wrong(f"true or false, not {quoted(self.text())}")
        return _SWITCHES[self.word()]

    def has_fields(self) -> bool:
        return isinstance(self._node, yaml.MappingNode)

    def items(self) -> list["Value"]:
        if not isinstance(self._node, yaml.SequenceNode):
            raise self.wrong("a list")
        return [Value(self._file, each, f"each of {self._name}") for each in self._node.value]

    def texts(self) -> list[str]:
        return [each.text() for each in self.items()]

    def symbols(self) -> list[str]:
        return [each.symbol() for each in self.items()]

    def words(self) -> list[str]:
        return [each.word() for each in self.items()]

    def fields(self, known: Iterable[str], required: str = "") -> dict[str, "Value"]:
        """A key that is left blank counts as left out."""
        if not isinstance(self._node, yaml.MappingNode):
            raise self.wrong("keys with values")
        known, found = list(known), dict[str, Value]()
        for key_node, node in self._node.value:
            key = Value(self._file, key_node, "a key")
            name = key.word().replace("-", "_")
            if name not in known:
                near = get_close_matches(name, known, 1)
                hint = f"did you mean {near[0]}?" if near else f"use {', '.join(known)}"
                raise BadInput(f"{key.place}: there is no key {quoted(key.text())}: {hint}")
            if name in found:
                raise BadInput(f"{key.place}: {name} is given twice")
            found[name] = Value(self._file, node, name)
        given = {name: each for name, each in found.items() if not each._is_blank()}
        if required and required not in given:
            raise BadInput(f"{self.place}: {required} is missing")
        return given

    def _is_blank(self) -> bool:
        # A bare NULL may be a name.
        return self._node.tag.endswith(":null") and self._node.value != "NULL"


def parse_document(path: str | PathLike[str], lines: list[str]) -> Value:
    text = _FENCE.sub("", "\n".join(lines)).replace(_NO_BREAK_SPACE, " ")
    if text.lstrip().startswith(("{", "//")):
        # JSON may be indented with tabs, which YAML forbids, and have lines of comment.
        text = re.sub(r"(?m)^[ \t]+(//.*)?|^//.*", " ", text)
    try:
        node = yaml.compose(text, yaml.SafeLoader)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise BadInput(f"{path}, line {line}: is not YAML or JSON: {error.problem}") from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise BadInput(f"{path}, line {line}: {text[error.position]!a} is not text") from None
    except RecursionError:
        raise BadInput(f"{path}: is nested too deeply") from None
    if node is None:
        raise BadInput(f"{path}: is empty")
    return document_of(path, node)


def document_of(path: str | PathLike[str], node: yaml.Node) -> Value:
    return Value(_File(str(path)), node, "the file")


def node_at(line: int, content: str | list[yaml.Node] | dict[str, yaml.Node]) -> yaml.Node:
    """A part of a document that was read from another kind of file."""
    mark = yaml.Mark("", 0, line - 1, 0, None, 0)
    if isinstance(content, str):
        return yaml.ScalarNode("str", content, mark)
    if isinstance(content, list):
        return yaml.SequenceNode("seq", content, mark)
    pairs = [(node_at(line, key), node) for key, node in content.items()]
    return yaml.MappingNode("map", pairs, mark)
