"""After every command, a reader of each binary feed has what the shard has."""

from collections import Counter

import pytest

from phlox.api.log_pb2 import EventRecord
from phlox.api.terms_pb2 import TRADE_CONDITION_FLEX
from phlox.client.binary_depth import BinaryDepth
from phlox.engine.messages import TimeInForce, TradingState
from phlox.engine.prices import is_market, published
from phlox.market_data.translation import tables, translator
from phlox.market_data.translation.translator import Translator
from phlox.runtime.wire import channels
from tests.feed_messages.logs import commands_of, decoded, events_of, scenario_commands, trade
from tests.support.scenarios import SCENARIOS


class Reader:
    """Of one session of all five groups."""

    def __init__(self):
        self.depth = BinaryDepth()
        self.tops, self.states, self.simple, self.complex = {}, {}, {}, {}
        self.volume = Counter()

    def take(self, batch):
        for message in batch.messages[channels.GROUPS.index(channels.DEPTH)]:
            self.depth.take(message)
        symbols = self.depth.symbols
        for layout, told in decoded([batch], channels.TOPO_QUOTES):
            symbol = symbols.get(told.get("option"))
            if layout.name == "directory" and told["tradable"] == "N":
                del self.tops[symbol], self.states[symbol]
            elif layout.name == "directory":
                empty = {"bid": 0, "bid_size": 0, "ask": 0, "ask_size": 0, "condition": " "}
                self.tops.setdefault(symbol, empty)
            elif layout.name == "quote":
                self.tops[symbol] = {key: told[key] for key in self.tops[symbol]}
            elif layout.name in ("bid", "ask"):
                side = {layout.name: told["price"], f"{layout.name}_size": told["size"]}
                self.tops[symbol] |= side | {"condition": told["condition"]}
            elif layout.name.endswith("_state"):
                self.states.setdefault(symbol, {})[layout.name] = told.get("state") or told["open"]
        for layout, told in decoded([batch], channels.TOPO_TRADES):
            if layout.name == "trade":
                self.volume[symbols[told["option"]]] += told["volume"]
        for layout, told in decoded([batch], channels.ORDERS_SIMPLE):
            if layout.name == "simple_order":
                terms = symbols[told["option"]], told["side"], told["limit"], told["executable"]
                self.simple[told["order"]] = terms
        for layout, told in decoded([batch], channels.ORDERS_COMPLEX):
            if layout.name == "complex_order":
                is_cost = (told["side"], told["debit_credit"]) in (("B", "D"), ("S", "C"))
                price = told["limit"] if is_cost else -told["limit"]
                self.complex[told["order"]] = told["side"], price, told["executable"]

    def check(self, listings):
        everything = listings.series.values()
        resting = [
            (each.symbol, each.side, each.price, each.size, each.order)
            for each in self.depth.resting()
        ]
        assert sorted(resting) == sorted(
            each for series in everything for each in displayed(series)
        )
        assert self.tops == {series.symbol: top_of(series.top) for series in everything}
        assert self.states == {series.symbol: flags_of(series.state) for series in everything}
        assert live(self.simple) == dict(
            each for series in everything for each in orders_of(series)
        )
        spreads = {
            order.ref: ("*", 0, order.size)
            if strategy.call is not None and strategy.call.number == order.ref
            else (side_of(order, "BS"), published(order.limit), order.size)
            for strategy in listings.strategies.values()
            for order in strategy.orders()
            if order.quoter is None and not order.is_response
        }
        # A COLA that is broken off leaves its order masked for the rest of its period.
        masked = {ref: told for ref, told in live(self.complex).items() if told[0] == "*"}
        spreads |= {ref: ("*", 0, spreads[ref][2]) for ref in masked}
        assert live(self.complex) == spreads


def live(orders):
    return {ref: terms for ref, terms in orders.items() if terms[-1]}


def side_of(order, codes):
    return codes[order.sign < 0]


def leggings(series):
    return [ladder.legging for ladder in (series.bids, series.asks) if ladder.legging]


def displayed(series):
    for order in series.orders() + series.all_or_none_orders():
        if (order.quote or order.quoter is None) and not is_market(order.shown):
            side = side_of(order, "XY" if order.all_or_none else "BS")
            yield series.symbol, side, order.shown, order.size, 0 if order.quote else order.ref
    for each in leggings(series):
        yield series.symbol, side_of(each, "MN"), each.shown, each.size, each.ref


def orders_of(series):
    orders = series.orders() + series.all_or_none_orders()
    told = [each for each in orders if not each.quoter and each.time_in_force != TimeInForce.IOC]
    for each in told + leggings(series):
        yield each.ref, (series.symbol, side_of(each, "BS"), published(each.shown), each.size)


def top_of(top):
    condition = " XYF"[2 * top.bid_non_firm + top.ask_non_firm]
    sides = {key: getattr(top, key) for key in ("bid", "bid_size", "ask", "ask_size")}
    return sides | {"condition": condition}


def flags_of(state):
    return {
        "trading_state": "H" if state == TradingState.HALTED else "T",
        "open_state": "Y" if state == TradingState.OPEN else "N",
    }


def audit(commands, *, cut=lambda record: [record], start=0):
    """With `start`, it begins from a snapshot that is taken after that many command records."""
    feeds, reader, traded, printed = Translator(tables.Tables(0, 1)), Reader(), Counter(), []
    told = []
    for number, (core, records) in enumerate(events_of(commands), 1):
        batches = []
        if number == start:
            capture = core.capture()
            list(capture.encode())
            feeds = Translator.of_image(0, 1, capture.snapshot.image, core.digest)
            batches = feeds.begin()
        for record, digest in records if number > start else []:
            for message in record.topo:
                # A FLEX series is not listed, so the binary feeds have no id for it.
                if message.trade.condition != TRADE_CONDITION_FLEX:
                    traded[message.trade.symbol] += message.trade.quantity
            batches += [batch for part in cut(record) for batch in feeds.take(part, digest)]
        for batch in batches:
            reader.take(batch)
            if batch.is_last:
                printed.append(reader)
                reader = Reader()
        if batches:
            reader.check(core.engine.parts.listings)
        told += batches
    assert sum((each.volume for each in [*printed, reader]), Counter()) == +traded
    assert sum((each.depth.volume for each in [*printed, reader]), Counter()) == +traded
    return told


@pytest.fixture(scope="module")
def traffic():
    return commands_of(lambda access: trade(access, seed=3))


@pytest.mark.parametrize("name", list(SCENARIOS)[::25])
def test_in_a_scenario(name):
    audit(scenario_commands(SCENARIOS[name]))


def test_in_simulated_traffic(traffic):
    batches = audit(traffic)
    letters = {each.layout.letter for each in decoded(batches, channels.DEPTH)}
    assert letters >= set("TSLRHOajECDuvkZPI")
    assert sum(batch.is_last for batch in batches) > 1


@pytest.mark.parametrize("part", [0.3, 0.7])
def test_from_a_snapshot(traffic, part):
    assert audit(traffic, start=int(part * len(traffic)))


def test_wherever_a_record_is_cut(traffic):
    def one_event_each(record):
        parts = {}

        def part(message):
            return parts.setdefault(message.sequence, EventRecord(time_ms=record.time_ms))

        for section in ("notices", "topo", "orders", "depth"):
            for message in getattr(record, section):
                getattr(part(message), section).append(message)
        for member in record.reports:
            for report in member.reports:
                part(report).reports.add(member=member.member, reports=[report])
        return [parts[sequence] for sequence in sorted(parts)]

    def executions(batches):
        messages = decoded(batches, channels.DEPTH)
        return [(name.letter, told["match"]) for name, told in messages if name.letter in "ECP"]

    assert executions(audit(traffic, cut=one_event_each)) == executions(audit(traffic)) != []


def test_a_session_ends_before_its_numbers_outgrow_their_fields(traffic, monkeypatch):
    monkeypatch.setattr(translator, "MOST_NUMBERED", 150)
    monkeypatch.setattr(translator, "_IDS_A_RECORD", 0)
    batches = audit(traffic)
    messages = decoded(batches, channels.DEPTH)
    assert max(told.get("ref", 0) for _, told in messages) < 300
    names = [batch.suffix for batch in batches if batch.is_last]
    assert len(set(names)) == len(names) > 4


def test_tables_that_are_saved_and_loaded_give_the_same_bytes(traffic):
    steady, saved = Translator(tables.Tables(0, 1)), tables.save(tables.Tables(0, 1))
    for _, records in events_of(traffic):
        for record in records:
            fresh = Translator(tables.load(saved))
            assert fresh.take(*record) == steady.take(*record)
            saved = tables.save(fresh.tables)
