"""Options 3, Section 15(c)(2)(A) and (B), counted in exact fractions over every period."""

from collections import defaultdict
from fractions import Fraction
from math import floor

from phlox.engine import messages as m
from tests.engine.audits.ledger import SIGNS, Audit, owner
from tests.engine.legs import STOCK, canonical, options_of
from tests.engine.market import UNDERLYINGS, only

_THRESHOLDS = (m.Reason.PERCENTAGE_THRESHOLD, m.Reason.VOLUME_THRESHOLD)


class Thresholds(Audit):
    """SQF interest is removed exactly when a count over every running period says so."""

    follows_strategies = True

    def __init__(self, engine):
        super().__init__(engine)
        self.settings, self.requests = {}, set()
        self.executions, self.removed = defaultdict(list), {}
        self.level, self.traded, self.purged = None, set(), {}

    def hear(self, command, events):
        if type(command) is m.SetThresholds and only(m.Done, events):
            self._set(command)
        if any(each.legs for each in only(m.Filled, events)):
            self._hear_spreads(command, events)
            return
        for event in self.follow(command, events):
            kind = type(event)
            if kind is m.Filled and event.liquidity == m.Liquidity.ADDED:
                resting = event
            elif kind is m.Filled and event.liquidity == m.Liquidity.REMOVED:
                is_whole = self.terms[owner(event)].all_or_none
                self._count((owner(event), is_whole or event.price), resting, event)
            elif kind is m.Filled and event.liquidity == m.Liquidity.OPENING:
                self._count(event.symbol, event)
            elif kind is m.Filled and event.liquidity == m.Liquidity.CONTRA:
                self._count(("auction", event.symbol), event)
            elif kind is m.Purged and event.reason in _THRESHOLDS:
                self.purged[event.badge, event.underlying] = event.reason
            elif kind is m.Purged:
                self.executions[event.badge, event.underlying] = []
            elif kind is m.DayStarted:
                self._end_level()
                self.executions.clear()
        self._end_level()

    def follow(self, command, events):
        for event in super().follow(command, events):
            if type(event) is m.QuotingStatus:
                self.removed[event.badge, event.underlying] = event.removed_for
            yield event

    def _hear_spreads(self, command, events):
        """Events do not tell where a level ends here. Each purge is due, and none is left due."""
        for event in self.follow(command, events):
            if type(event) is m.Filled and not event.venue:
                self._count(None, event)
            elif type(event) is m.Purged:
                key = event.badge, event.underlying
                assert event.reason not in _THRESHOLDS or event.reason == self._reached(key)
                self.executions[key] = []
            elif type(event) is m.DayStarted:
                self.executions.clear()
        self._end_level()

    def _set(self, command):
        if command.request not in self.requests:
            self.requests.add(command.request)
            maker = self.engine.parts.members.accounts[command.sender].maker(command.badge)
            key = maker.badge, command.underlying
            is_on = command.percentage or command.volume
            self.executions[key] = self._running(key) if is_on else []
            self.settings[key] = command if is_on else None

    def _count(self, level, *fills):
        """A level is all that trades between two tests."""
        if level != self.level or self.purged:
            self._end_level()
        self.level = level
        for fill in fills:
            terms = self.terms[owner(fill)]
            strategy, flip = canonical(fill.symbol) if fill.legs else (f"+1*{fill.symbol}", 1)
            for symbol, ratio in options_of(strategy).items():
                key = fill.badge, UNDERLYINGS[symbol[:-15]]
                # A stock leg's answer may fill a Sweep after its Market Maker's removal.
                is_late = STOCK in strategy and self.removed.get(key)
                if terms.is_sqf and self.settings.get(key) and not is_late:
                    sign = flip * SIGNS[fill.side] * (1 if ratio > 0 else -1)
                    percent = Fraction(100 * fill.quantity, terms.quantity) * sign
                    size = fill.quantity * abs(ratio)
                    self.executions[key].append((self.engine.now_ms, size, symbol[-9], percent))
                    self.traded.add(key)

    def _running(self, key):
        now_ms, executions = self.engine.now_ms, self.executions[key]
        return [each for each in executions if now_ms < each[0] + self.settings[key].period_ms]

    def _end_level(self):
        due = {key: reason for key in self.traded if (reason := self._reached(key))}
        assert self.purged == due
        for key in due:
            self.executions[key] = []
        self.level, self.traded, self.purged = None, set(), {}

    def _reached(self, key):
        settings, running = self.settings[key], self._running(key)
        for start in range(len(running)):
            calls = sum(percent for _, _, kind, percent in running[start:] if kind == "C")
            puts = sum(percent for _, _, kind, percent in running[start:] if kind == "P")
            if 0 < settings.percentage <= floor(abs(calls) + abs(puts) + Fraction(1, 2)):
                return m.Reason.PERCENTAGE_THRESHOLD
        if 0 < settings.volume <= sum(each[1] for each in running):
            return m.Reason.VOLUME_THRESHOLD
        return None
