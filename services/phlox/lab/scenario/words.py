"""The words of one statement, taken from left to right. A mistake raises ValueError."""

from collections import deque
from collections.abc import Callable, Collection, Iterable, Mapping
from difflib import get_close_matches
from typing import Any, TypeVar

from phlox.lab.files.faults import shown

_T = TypeVar("_T")

# How to read each option's value. None is an option that takes no value.
Options = Mapping[str, Callable[[str], Any] | None]


class Words:
    def __init__(self, words: Iterable[str], usage: str) -> None:
        self._left = deque(words)
        self._usage = usage

    def take(self, what: str, read: Callable[[str], _T]) -> _T:
        if not self._left:
            raise ValueError(f"the {what} is missing. Write: {self._usage}")
        return read(self._left.popleft())

    def rest(self, what: str) -> list[str]:
        """One word or more."""
        words = [self.take(what, str), *self._left]
        self._left.clear()
        return words

    def each(self, read: Callable[[str], _T]) -> list[_T]:
        """All the remaining words, if there are any."""
        return [read(self._left.popleft()) for _ in range(len(self._left))]

    def skip(self, keyword: str) -> bool:
        """Takes the next word if it is this one."""
        is_next = bool(self._left) and self._left[0].lower() == keyword
        if is_next:
            self._left.popleft()
        return is_next

    def options(self, known: Options) -> dict[str, Any]:
        """All the remaining words, as NAME or NAME=VALUE."""
        given: dict[str, Any] = {}
        while self._left:
            word = self._left.popleft()
            name, equals, value = word.partition("=")
            name = name.lower()
            if name not in known:
                raise ValueError(f"{shown(word)} is not an option here. Write: {self._usage}")
            if name in given:
                raise ValueError(f"{name} is given twice")
            read = known[name]
            if read is None and equals:
                raise ValueError(f"{name} takes no value")
            if read is not None and not value:
                raise ValueError(f"{name} needs a value. Write: {self._usage}")
            given[name] = True if read is None else read(value)
        return given

    def end(self) -> None:
        if self._left:
            raise ValueError(f"{shown(self._left[0])} is one word too many. Write: {self._usage}")


def one_of(what: str, *choices: str) -> Callable[[str], Any]:
    """Reads a keyword, in any case."""

    def read(word: str) -> str:
        if word.lower() not in choices:
            raise ValueError(f"{shown(word)} is not {what}: use {', '.join(choices)}")
        return word.lower()

    return read


def list_of(read: Callable[[str], _T]) -> Callable[[str], list[_T]]:
    """Reads values with commas between them."""

    def read_all(word: str) -> list[_T]:
        if not all(word.split(",")):
            raise ValueError(f"{shown(word)} has a comma too many")
        return [read(each) for each in word.split(",")]

    return read_all


def suggestion(word: str, known: Collection[str]) -> str:
    by_lower_case = {each.lower(): each for each in known}
    close = get_close_matches(word.lower()[:100], by_lower_case, n=1, cutoff=0.7)
    return f". Did you mean {shown(by_lower_case[close[0]])}?" if close else ""
