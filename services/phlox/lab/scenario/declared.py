"""The names that a scenario has introduced. Each method reads a word, or raises ValueError."""

from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date
from typing import Any, NamedTuple

from phlox.client import Voice
from phlox.engine.routing.away_quotes import MOST_VENUES
from phlox.engine.symbols import STOCK
from phlox.lab.files.faults import shown
from phlox.lab.scenario.words import suggestion


class Series(NamedTuple):
    class_name: str
    expiry: date
    is_call: bool
    strike: int


class Leg(NamedTuple):
    ratio: int
    # Empty for the stock.
    series: str


class Placed(NamedTuple):
    """Who sent an order, and in which series or strategy."""

    member: str
    instrument: str


@dataclass
class Declared:
    # Each class's options, as the lines so far have left them.
    classes: dict[str, dict[str, Any]] = field(default_factory=dict)
    series: dict[str, Series] = field(default_factory=dict)
    series_names: dict[Series, str] = field(default_factory=dict)
    # Of those that are FLEX series, the digit before the symbol.
    flex_styles: dict[str, str] = field(default_factory=dict)
    strategies: dict[str, list[Leg]] = field(default_factory=dict)
    makers: set[str] = field(default_factory=set)
    orders: dict[str, Placed] = field(default_factory=dict)
    venues: set[str] = field(default_factory=set)
    # Those to which a line gives a conduct.
    scripted_venues: set[str] = field(default_factory=set)
    # Makers, and those of a `member` line or a `by=`.
    members: set[str] = field(default_factory=set)
    # Those whose notices of auctions an `expect` asks about.
    listeners: set[str] = field(default_factory=set)
    # The first maker of each.
    groups: dict[str, str] = field(default_factory=dict)
    # Classes that open as they are added, as the day has started and no later line opens them.
    open_at_once: set[str] = field(default_factory=set)
    # Those of them that a later line may yet open instead.
    undecided: set[str] = field(default_factory=set)
    # The Floor Broker of a line that names none.
    last_broker: str = ""
    # What the crowd has said since the last `cross`, and all who have ever spoken in it.
    crowd: list[Voice] = field(default_factory=list)
    speakers: set[str] = field(default_factory=set)
    is_started: bool = False
    watches_depth: bool = False

    def a_class(self, name: str) -> str:
        return _known("class", name, self.classes)

    def a_series(self, name: str) -> str:
        if name in self.strategies:
            raise ValueError(f"{shown(name)} is a strategy, and this needs a series")
        return _known("series", name, self.series)

    def an_instrument(self, name: str) -> str:
        if name in self.strategies or name in self.series:
            return name
        what = "series or strategy" if self.strategies else "series"
        return _known(what, name, self.series.keys() | self.strategies.keys())

    def a_leg(self, name: str) -> str:
        """Empty for the stock, unless a series has that name."""
        return "" if name not in self.series and name.lower() == STOCK else self.a_series(name)

    def a_maker(self, name: str) -> str:
        return _known("maker", name, self.makers)

    def a_member(self, name: str) -> str:
        return _known("member or maker", name, self.members)

    def a_maker_or_group(self, name: str) -> str:
        return _known("maker or group", name, self.makers | self.groups.keys())

    def an_order(self, name: str) -> str:
        return _known("order", name, self.orders)

    def a_party(self, name: str) -> str:
        if name in self.orders or name in self.speakers:
            return name
        return _known("order or maker", name, self.makers | self.orders.keys())

    def a_broker(self, by: str | None) -> str:
        if not (by or self.last_broker):
            raise ValueError("no earlier line has a Floor Broker, such as: member FB floor-broker")
        return by or self.last_broker

    def speak(self, voice: Voice) -> None:
        self.speakers.add(_new("an order", voice.member, self.orders))
        self.members.add(voice.member)
        self.crowd.append(voice)

    def a_venue(self, name: str) -> str:
        self.venues.add(name)
        if len(self.venues) > MOST_VENUES:
            raise ValueError(f"there may be at most {MOST_VENUES} venues")
        return name

    def new_class(self, name: str) -> str:
        return _new("a class", name, self.classes)

    def new_instrument(self, name: str) -> str:
        return _new("a series", _new("a strategy", name, self.strategies), self.series)

    def new_member(self, name: str) -> str:
        return _new("a member", name, self.members)

    def new_maker(self, name: str) -> str:
        # Fills name orders and makers alike, so the two cannot share a name.
        return _new("a maker", _new("an order", name, self.orders), self.makers)

    def sender(self, by: str | None) -> str:
        # No word holds a space, so no by= can name a member of an order's own.
        member = by or f"member {len(self.orders) + 1}"
        self.members.add(member)
        return member

    def place(self, id: str, placed: Placed) -> None:
        """A member may repeat its own id, and the exchange answers that."""
        _new("someone in the crowd", _new("a maker", id, self.makers), self.speakers)
        if self.orders.get(id) != placed:
            self.orders[_new("an order", id, self.orders)] = placed


def _known(what: str, name: str, names: Collection[str]) -> str:
    if name not in names:
        raise ValueError(f"no earlier line has the {what} {shown(name)}{suggestion(name, names)}")
    return name


def _new(what: str, name: str, names: Collection[str]) -> str:
    if name in names:
        raise ValueError(f"{shown(name)} already names {what}")
    return name
