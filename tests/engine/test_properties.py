"""Seeded random traffic, checked after every command. A test's name ends in its seed."""

import random
from collections import Counter
from contextlib import contextmanager

import pytest
from librt.strings import BytesWriter

from phlox.api.snapshot_pb2 import EngineState
from phlox.engine import messages as m
from phlox.engine.exchange import Engine
from phlox.engine.snapshot.restore import restore
from phlox.engine.snapshot.save import image, save
from phlox.runtime.codec.decoders import COMMANDS, decode_engine_state
from phlox.runtime.codec.encoders import EVENTS, encode_engine_state
from phlox.runtime.codec.events import Counts, EventWriter
from tests.engine import audits, traffic
from tests.engine.market import BUY, CLASSES, only
from tests.engine.slow_book import Entry, SlowBook
from tests.engine.subscriber import Subscriber

SEEDS = range(4)
COMMANDS_A_RUN = 700
MIXES = {
    "everything": traffic.EVERYTHING,
    "away_markets": traffic.AWAY_MARKETS,
    "thresholds": traffic.THRESHOLDS,
}
each_seed = pytest.mark.parametrize("seed", SEEDS)
each_mix = pytest.mark.parametrize("mix", MIXES)


@contextmanager
def naming(seed, engine):
    try:
        yield
    except Exception as error:
        error.add_note(f"seed {seed}, at {engine.now_ms} ms")
        raise


def steps(engine, seed, actions, count=COMMANDS_A_RUN):
    """Yields each command with its events, and None with the events of each deadline."""
    source = traffic.Traffic(seed, actions)
    for time_ms, command in source.commands(count):
        while (deadline_ms := engine.next_deadline_ms()) is not None and deadline_ms <= time_ms:
            events = engine.advance(deadline_ms)
            source.hear(events)
            yield None, events
        assert engine.advance(time_ms) == []
        events = engine.apply(command)
        source.hear(events)
        yield command, events


def encoded(events):
    writer = EventWriter(Counts())
    writer.add(events, "", 0)
    return [body.value for body in writer.finish()]


def saved(engine):
    out = BytesWriter()
    encode_engine_state(out, save(engine.parts))
    return out.getvalue()


def resting(engine):
    return [order for series in engine.parts.listings.series.values() for order in series.orders()]


def as_shown(orders):
    return {(each.series.symbol, each.ref, each.side, each.shown, each.size) for each in orders}


@each_seed
@each_mix
def test_answers_contracts_prices_and_thresholds(mix, seed):
    engine = Engine()
    kinds = (audits.Answers, audits.Contracts, audits.Prices, audits.Thresholds)
    auditors = [kind(engine) for kind in kinds]
    with naming(seed, engine):
        for command, events in steps(engine, seed, MIXES[mix]):
            for auditor in auditors:
                auditor.hear(command, events)


@each_seed
@pytest.mark.parametrize("mix", ["everything", "away_markets"])
def test_the_feeds_rebuild_the_book(mix, seed):
    engine, subscriber = Engine(), Subscriber()
    with naming(seed, engine):
        for _, events in steps(engine, seed, MIXES[mix]):
            records = [subscriber.read(value) for value in encoded(events)]
            reports = [each for record in records for each in record.reports]
            assert sum(len(each.reports) for each in reports) == sum(
                isinstance(event, m.Report) for event in events
            )
            book = resting(engine)
            orders = [each for each in book if each.quote is None]
            exposed = {(o.ref, o.price, o.size) for o in orders if o.price != o.shown}
            assert subscriber.depth() == as_shown(book)
            assert subscriber.orders("orders") == as_shown(orders)
            assert subscriber.exposures("orders") == subscriber.exposures("depth") == exposed
            assert subscriber.tops() == subscriber.tops_of_depth()


@each_seed
@each_mix
def test_a_restored_engine_goes_on_as_an_unbroken_one(mix, seed):
    unbroken, restored, subscriber = Engine(), Engine(), Subscriber()
    breaks = random.Random(seed)
    with naming(seed, unbroken):
        for command, events in steps(unbroken, seed, MIXES[mix]):
            again = restored.advance(unbroken.now_ms)
            again += [] if command is None else restored.apply(command)
            values = encoded(events)
            assert encoded(again) == values
            for value in values:
                subscriber.read(value)
            if breaks.randrange(40) == 0:
                state = saved(restored)
                assert state == saved(unbroken)
                restored = Engine(restore(decode_engine_state(EngineState.FromString(state))))
                newcomer = Subscriber()
                newcomer.read(EventWriter(Counts()).image(image(restored.parts)))
                assert newcomer.knowledge() == subscriber.knowledge()


def enter_slowly(books, orders, command, events):
    """Gives the slow books what the engine accepted."""
    for accepted in only(m.Accepted, events):
        terms = orders[accepted.id] = orders.get(accepted.replaces, command)
        book, size = books[accepted.symbol], max(accepted.quantity - accepted.filled, 0)
        if accepted.replaces:
            book.remove_order(accepted.symbol, accepted.replaces)
        customer = terms.capacity == m.Capacity.CUSTOMER
        entry = Entry(accepted.id, terms.side == BUY, command.price, size, customer, terms.badge)
        rests = terms.time_in_force != m.TimeInForce.IOC
        book.enter(accepted.symbol, entry, terms.directed_to, rests)
        yield book
    for answer in only(m.QuotesAccepted, events):
        elsewhere = [each.symbol for each in answer.refusals if "one underlying" in each.text]
        for symbol in set(command.symbols).difference(elsewhere):
            books[symbol].remove_quote(symbol, answer.badge)
        for symbol, side, price, size in audits.quoted_sides(command, answer):
            books[symbol].enter(symbol, Entry("", side == BUY, price, size, badge=answer.badge))
            yield books[symbol]
    if type(command) is m.CancelOrder:
        books[command.symbol].remove_order(command.symbol, command.id)


@each_seed
def test_every_fill_is_the_slow_allocators(seed):
    engine, books, orders, rules = Engine(), {}, {}, set()
    with naming(seed, engine):
        for command, events in steps(engine, seed, traffic.ONE_MARKET, 4 * COMMANDS_A_RUN):
            if type(command) is m.ListSeries:
                # The day's draw is the one thing that the rules leave to the engine.
                makers = engine.parts.members.makers
                rota = sorted(makers, key=lambda badge: makers[badge].turn)
                books.update(dict.fromkeys(command.symbols, SlowBook("L", rota)))
            due = []
            for book in enter_slowly(books, orders, command, events):
                due += [(*fill[:3], getattr(m.Rule, fill[3])) for fill in book.fills]
                book.fills.clear()
            fills = [each for each in only(m.Filled, events) if each.liquidity == m.Liquidity.ADDED]
            assert [(f.id or f.badge, f.quantity, f.price, f.rule) for f in fills] == due
            rules.update(fill.rule for fill in fills)
    assert len(books) == sum(map(len, CLASSES.values()))
    assert rules == set(range(m.Rule.PUBLIC_CUSTOMER, m.Rule.ROUTED))


def test_the_traffic_reaches_every_command_and_event():
    seen = Counter()
    for seed in SEEDS:
        for command, events in steps(Engine(), seed, traffic.EVERYTHING):
            seen.update(map(type, [command, *events]))
    assert set(EVENTS) <= set(seen)
    assert len([kind for kind in seen if issubclass(kind, m.Command)]) == len(COMMANDS)
