"""What the whole log of a run shows: its digest, what it reached, and whether the venues agree."""

from collections import Counter
from contextlib import aclosing
from hashlib import sha256
from typing import Any

from google.protobuf.message import DecodeError

from phlox.api import feeds_pb2, terms_pb2
from phlox.api.commands_pb2 import Command
from phlox.api.log_pb2 import CommandRecord, EventRecord, Notice
from phlox.api.reports_pb2 import Report
from phlox.lab.away import AwayMarkets
from phlox.lab.simulation.complex_outcomes import COMPLEX_OUTCOMES, ComplexOutcomes
from phlox.lab.simulation.dealings import Dealings
from phlox.lab.simulation.outcomes import OUTCOMES, Outcomes
from phlox.runtime.bus import Bus, Record, Topic
from phlox.runtime.log.chain import Chain, Position
from phlox.runtime.log.commands import HEADER

_EVENTS = {
    "report": Report,
    "notice": Notice,
    "topo": feeds_pb2.TopoMessage,
    "orders": feeds_pb2.OrdersMessage,
    "depth": feeds_pb2.DepthMessage,
}
_ENUMS: dict[str, Any] = {
    "rules": terms_pb2.Rule,
    "reasons": terms_pb2.Reason,
    "pauses": terms_pb2.Pause,
    "conditions": terms_pb2.TradeCondition,
    "states": terms_pb2.TradingState,
    "liquidity": terms_pb2.Liquidity,
    "mechanisms": terms_pb2.Mechanism,
    "endings": terms_pb2.Ending,
}
# Options 3, Section 8(k): a series that sends this many Imbalance Messages is forced open.
_LAST_IMBALANCE = 4


def reachable() -> dict[str, list[str]]:
    """From the protos, so a new command or rule is listed until some traffic reaches it."""

    def kinds(message: Any) -> list[str]:
        return [field.name for field in message.DESCRIPTOR.oneofs_by_name["kind"].fields]

    return {
        "commands": kinds(Command),
        "events": [f"{name}.{kind}" for name, each in _EVENTS.items() for kind in kinds(each)],
        **{
            group: [name for name, number in enum.items() if number]
            for group, enum in _ENUMS.items()
        },
        "openings": [f"opening.{way}" for way in ("direct", "discovered", "routed", "forced")],
        "auctions": list(OUTCOMES),
        "complex": list(COMPLEX_OUTCOMES),
    }


class Findings:
    def __init__(self) -> None:
        self.reached: set[str] = set()
        self._digest = sha256()
        self._outcomes = Outcomes()
        self._complex = ComplexOutcomes()
        self._dealings = Dealings()
        self._routes: dict[str, tuple[str, str, int, int, int]] = {}
        # The series that are opening, and the Imbalance Messages of each.
        self._opening: dict[str, int] = {}
        # Contracts by venue, series, side and price.
        self._routed: Counter[tuple[str, str, int, int]] = Counter()

    @property
    def digest(self) -> str:
        """Of every record that was written, with its place and time."""
        return self._digest.hexdigest()[:32]

    async def read(self, archive: Bus) -> None:
        for partition in range(archive.partitions):
            for record in await self._records(archive, Topic.COMMANDS, partition):
                self._take_commands(record)
            chain = Chain(Position())
            for record in await self._records(archive, Topic.EVENTS, partition):
                if events := chain.take(record):
                    self._take_events(partition, events.body)
            await self._records(archive, Topic.SNAPSHOTS, partition)

    def against(self, venues: AwayMarkets) -> list[str]:
        """Where the venues' and the broker-dealer's own books differ from the log."""
        violations = self._dealings.against(venues)
        traded: Counter[tuple[str, str, int, int]] = Counter()
        for id, (route, _, outcome) in venues.routes.items():
            terms = route.venue, route.symbol, route.side, route.quantity, route.price
            if self._routes.get(id) != terms:
                violations.append(f"{route.venue} got a route {id} that no shard sent")
            done = 0
            for fill in outcome.fills:
                traded[route.venue, route.symbol, route.side, fill.price] += fill.cumulative - done
                done = fill.cumulative
        violations += [
            f"route {id} reached no venue" for id in self._routes if id not in venues.routes
        ]
        violations += [
            f"{key[0]} traded {traded[key]} of {key[1]} at {key[3]},"
            f" and members were told of {self._routed[key]}"
            for key in sorted(traded | self._routed)
            if traded[key] != self._routed[key]
        ]
        return violations

    async def _records(self, archive: Bus, topic: Topic, partition: int) -> list[Record]:
        records: list[Record] = []
        held = await archive.bounds(topic, partition)
        async with aclosing(archive.read(topic, {partition: held.start})) as batches:
            while len(records) < len(held):
                records += await anext(batches)
        for record in records:
            place = f"{topic} {partition} {record.offset} {record.time_ms}".encode()
            self._digest.update(place + record.header + record.value)
        return records

    def _take_commands(self, record: Record) -> None:
        try:
            body = CommandRecord.FromString(record.value if record.header == HEADER else b"")
        except DecodeError:
            return
        for submission in body.submissions:
            for command in submission.commands:
                self.reached.add(command.WhichOneof("kind") or "")
                self.reached.update(self._complex.of_command(command))
                if command.HasField("cross"):
                    self.reached.add(terms_pb2.Mechanism.Name(command.cross.mechanism))
                elif command.HasField("respond"):
                    self._outcomes.responses.add(command.respond.id)

    def _take_events(self, partition: int, body: EventRecord) -> None:
        reports = [report for each in body.reports for report in each.reports]
        sections: tuple[Any, ...] = reports, body.notices, body.topo, body.orders, body.depth
        for name, messages in zip(_EVENTS, sections, strict=True):
            self.reached.update(f"{name}.{each.WhichOneof('kind')}" for each in messages)
        for report in reports:
            self._take_report(report)
        for message in body.topo:
            if message.trade.condition:
                self.reached.add(terms_pb2.TradeCondition.Name(message.trade.condition))
        self._take_openings(body)
        self.reached.update(self._complex.of_events(body))
        self._dealings.take(partition, body)
        for notice in body.notices:
            if notice.HasField("route_sent"):
                sent = notice.route_sent
                terms = sent.venue, sent.symbol, sent.side, sent.quantity, sent.price
                self._routes[f"{partition}-{sent.route}"] = terms

    def _take_openings(self, body: EventRecord) -> None:
        events: list[Any] = [each for each in body.orders if each.HasField("imbalance")]
        events += [e for e in body.notices if e.WhichOneof("kind") in ("series", "route_sent")]
        for event in sorted(events, key=lambda each: each.sequence):
            kind = event.WhichOneof("kind")
            told = getattr(event, kind)
            if kind == "imbalance":
                self._opening[told.symbol] += 1
            elif kind == "series":
                self._take_state(told.symbol, told.state)
            elif told.symbol in self._opening:
                self.reached.add("opening.routed")

    def _take_state(self, symbol: str, state: terms_pb2.TradingState.ValueType) -> None:
        self.reached.add(terms_pb2.TradingState.Name(state))
        if state == terms_pb2.TRADING_STATE_OPENING:
            self._opening.setdefault(symbol, 0)
            return
        messages = self._opening.pop(symbol, None)
        if messages is not None and state == terms_pb2.TRADING_STATE_OPEN:
            way = {0: "direct", _LAST_IMBALANCE: "forced"}.get(messages, "discovered")
            self.reached.add(f"opening.{way}")

    def _take_report(self, report: Report) -> None:
        body = getattr(report, report.WhichOneof("kind") or "")
        for reasoned in getattr(body, "refusals", [body]):
            if reason := getattr(reasoned, "reason", terms_pb2.REASON_UNSPECIFIED):
                self.reached.add(terms_pb2.Reason.Name(reason))
        if report.repriced.pause:
            self.reached.add(terms_pb2.Pause.Name(body.pause))
        self.reached.update(self._outcomes.of(report))
        if report.HasField("auction_ended"):
            self.reached.add(terms_pb2.Ending.Name(body.ending))
        if report.HasField("filled"):
            self.reached.add(terms_pb2.Liquidity.Name(body.liquidity))
            self.reached.add(terms_pb2.Rule.Name(body.rule))
            if body.venue:
                self._routed[body.venue, body.symbol, body.side, body.price] += body.quantity
