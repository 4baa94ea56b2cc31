"""Seeded random traffic, checked after every command. A test's name ends in its seed."""

import random
from collections import defaultdict
from itertools import product

import pytest

from phlox.engine import messages as m
from phlox.engine.exchange import Engine
from phlox.engine.snapshot.save import image
from phlox.runtime.codec.decoders import COMMANDS
from phlox.runtime.codec.encoders import EVENTS
from phlox.runtime.codec.events import Counts, EventWriter
from tests.engine.audits.every import AUDITS, COMPLEX_AUDITS
from tests.engine.audits.floor import FLOOR_AUDITS
from tests.engine.audits.ledger import quoted_sides
from tests.engine.market import BUY, CLASSES, only
from tests.engine.runs import COMMANDS_A_RUN, encoded, naming, restored, saved, steps
from tests.engine.slow_book import Entry, SlowBook
from tests.engine.subscriber import Subscriber
from tests.engine.traffic.mixes import (
    AUCTION_RUNS,
    COMPLEX_MIXES,
    COMPLEX_RUNS,
    FLOOR_MIXES,
    FLOOR_RUNS,
    MIXES,
    ONE_MARKET,
    OUTCRY_MIXES,
    OUTCRY_RUNS,
)

SEEDS = range(3)
AN_HOUR_MS = 3_600_000
each_seed = pytest.mark.parametrize("seed", SEEDS)
ALL_MIXES = MIXES | COMPLEX_MIXES | FLOOR_MIXES | OUTCRY_MIXES


@pytest.mark.parametrize(
    ("mix", "seed"), sorted({*product(MIXES, SEEDS), *AUCTION_RUNS, *COMPLEX_RUNS})
)
def test_every_audit_holds_and_every_timer_ends(mix, seed):
    engine = Engine()
    auditors = [kind(engine) for kind in AUDITS + COMPLEX_AUDITS * (mix in COMPLEX_MIXES)]
    with naming(seed, engine):
        for command, events in steps(engine, seed, ALL_MIXES[mix]):
            for auditor in auditors:
                auditor.hear(command, events)
        engine.advance(engine.now_ms + AN_HOUR_MS)
        assert engine.next_deadline_ms() is None
        listed = engine.parts.listings.series.values()
        assert not any(order.is_paused for series in listed for order in series.orders())


@pytest.mark.parametrize(("mix", "seed"), FLOOR_RUNS)
def test_the_floors_audits_hold(mix, seed):
    engine = Engine()
    auditors = [kind(engine) for kind in FLOOR_AUDITS]
    with naming(seed, engine):
        for command, events in steps(engine, seed, FLOOR_MIXES[mix]):
            for auditor in auditors:
                auditor.hear(command, events)


@pytest.mark.parametrize(
    ("mix", "seed"),
    [*product(MIXES, SEEDS), *COMPLEX_RUNS[1::2], *FLOOR_RUNS[1::2], *OUTCRY_RUNS[1::2]],
)
def test_a_restored_engine_goes_on_as_an_unbroken_one(mix, seed):
    unbroken, broken, subscriber = Engine(), Engine(), Subscriber()
    breaks = random.Random(seed)
    with naming(seed, unbroken):
        for command, events in steps(unbroken, len(SEEDS) + seed, ALL_MIXES[mix]):
            again = broken.advance(unbroken.now_ms)
            again += [] if command is None else broken.apply(command)
            values = encoded(events)
            assert encoded(again) == values
            for value in values:
                subscriber.read(value)
            if breaks.randrange(15) == 0:
                state = saved(broken)
                assert state == saved(unbroken)
                broken = restored(state)
                newcomer = Subscriber()
                newcomer.read(EventWriter(Counts()).image(image(broken.parts)))
                assert newcomer.knowledge() == subscriber.knowledge()


def enter_slowly(books, orders, command, events):
    """Gives the slow books what the engine accepted. Yields each series that may have changed."""
    for accepted in only(m.Accepted, events):
        terms = orders[accepted.id] = orders.get(accepted.replaces, command)
        book, size = books[accepted.symbol], max(accepted.quantity - accepted.filled, 0)
        if accepted.replaces:
            book.remove_order(accepted.symbol, accepted.replaces)
        customer = terms.capacity == m.Capacity.CUSTOMER
        entry = Entry(accepted.id, terms.side == BUY, command.price, size, customer, terms.badge)
        entry.all_or_none = terms.all_or_none
        entry.immediate = terms.time_in_force == m.TimeInForce.IOC
        book.enter(accepted.symbol, entry, terms.directed_to)
        yield accepted.symbol
    for answer in only(m.QuotesAccepted, events):
        elsewhere = [each.symbol for each in answer.refusals if "one underlying" in each.text]
        sides = list(quoted_sides(command, answer))
        for symbol in [each for each in command.symbols if each not in elsewhere]:
            books[symbol].remove_quote(symbol, answer.badge)
            for _, side, price, size in [each for each in sides if each[0] == symbol]:
                books[symbol].enter(symbol, Entry("", side == BUY, price, size, badge=answer.badge))
            yield symbol
    for cancelled in only(m.Cancelled, events):
        if cancelled.reason in (m.Reason.REQUESTED, m.Reason.ORDER_PRICE_PROTECTION):
            books[cancelled.symbol].remove_order(cancelled.symbol, cancelled.id)
            yield cancelled.symbol


def check_fills(books, fills):
    """Class by class, as each has its own book."""
    for name, symbols in CLASSES.items():
        book = books.get(symbols[0])
        if book is not None:
            book.end_timers()
            due = [(*fill[:3], getattr(m.Rule, fill[3])) for fill in book.fills]
            assert fills.pop(name, []) == due
            book.fills.clear()


@each_seed
def test_every_fill_is_the_slow_allocators(seed):
    engine, books, orders, rules, fills = Engine(), {}, {}, set(), defaultdict(list)
    with naming(seed, engine):
        for command, events in steps(engine, seed, ONE_MARKET, 3 * COMMANDS_A_RUN):
            if command is not None:
                check_fills(books, fills)
            if type(command) is m.ListSeries:
                # The day's draw is the one thing that the rules leave to the engine.
                makers = engine.parts.members.makers
                rota = sorted(makers, key=lambda badge: makers[badge].turn)
                books.update(dict.fromkeys(command.symbols, SlowBook("L", rota)))
            for symbol in enter_slowly(books, orders, command, events):
                books[symbol].fill_all_or_none(symbol)
            for f in only(m.Filled, events):
                if f.liquidity == m.Liquidity.ADDED:
                    fills[f.symbol[:-15]].append((f.id or f.badge, f.quantity, f.price, f.rule))
                    rules.add(f.rule)
    assert len(books) == sum(map(len, CLASSES.values()))
    assert rules == set(range(m.Rule.PUBLIC_CUSTOMER, m.Rule.ROUTED))


def test_the_traffic_reaches_every_command_event_and_cause():
    kinds, seen = set(), defaultdict(set)
    fields = "reason", "pause", "condition", "rule", "liquidity", "state", "ending"
    for mix, seed in [*product(MIXES, SEEDS), *COMPLEX_RUNS, *FLOOR_RUNS, *OUTCRY_RUNS]:
        for command, events in steps(Engine(), seed, ALL_MIXES[mix]):
            refusals = [each for one in only(m.QuotesAccepted, events) for each in one.refusals]
            kinds.update(map(type, [command, *events]))
            for event in events + refusals:
                for field in fields:
                    seen[field].add(getattr(event, field, 0))
    assert set(EVENTS) <= kinds
    # With one version of the rules it changes nothing. tests/upgrades gives it a second.
    kinds.add(m.AdoptRules)
    assert len([kind for kind in kinds if issubclass(kind, m.Command)]) == len(COMMANDS)
    choices = m.Reason, m.Pause, m.TradeCondition, m.Rule, m.Liquidity, m.TradingState, m.Ending
    missed = [set(range(c.LAST + 1)) - each for c, each in zip(choices, seen.values(), strict=True)]
    assert missed == [set()] * len(choices)
