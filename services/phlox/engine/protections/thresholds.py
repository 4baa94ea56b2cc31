"""Counting toward the Percentage and Volume thresholds (Options 3, Section 15(c)(2)(A), (B)).

Every execution starts a period, and any period that is still running can reach a threshold. For
volume the oldest has the most. Percentages net, so the highest may be in any of them:

    Issue Percentage = |calls| + |puts| = the greatest of +calls+puts, +calls-puts, and so on.

Each of those four sums is kept as a running total. Its greatest rise over any period is its value
now, less its lowest value at the start of one.
"""

from collections import deque
from typing import Final

from phlox.engine.messages import Reason, SavedExecution
from phlox.engine.refusal import Refusal

LONGEST_PERIOD_MS: Final = 15_000
# One percent, in units so small that losing one of them an execution changes no rounded result.
_PERCENT: Final = 720_720_000_000


def check_period(period_ms: int, is_used: bool) -> None:
    if not (1 if is_used else 0) <= period_ms <= LONGEST_PERIOD_MS:
        raise Refusal(
            Reason.MALFORMED,
            f"Options 3, Section 15(c)(2): the period must be from 1 to {LONGEST_PERIOD_MS:,} ms,"
            f" not {period_ms:,}",
        )


class _Rise:
    """One of the four sums."""

    def __init__(self, call_sign: int, put_sign: int) -> None:
        self._call_sign = call_sign
        self._put_sign = put_sign
        self._total = 0
        # The time and total at each start that may yet be the lowest. Totals ascend.
        self._starts: deque[tuple[int, int]] = deque()

    def add(self, execution: SavedExecution) -> None:
        while self._starts and self._starts[-1][1] >= self._total:
            self._starts.pop()
        self._starts.append((execution.time_ms, self._total))
        self._total += self._call_sign * execution.calls + self._put_sign * execution.puts

    def greatest(self, after_ms: int) -> int:
        while self._starts and self._starts[0][0] <= after_ms:
            self._starts.popleft()
        return self._total - self._starts[0][1] if self._starts else 0


class Periods:
    """The executions whose periods are running."""

    def __init__(self) -> None:
        self.executions: deque[SavedExecution] = deque()
        self.volume = 0
        self._rises = [_Rise(1, 1), _Rise(1, -1), _Rise(-1, 1), _Rise(-1, -1)]

    def add(self, execution: SavedExecution) -> None:
        self.executions.append(execution)
        self.volume += execution.contracts
        for rise in self._rises:
            rise.add(execution)

    def expire(self, until_ms: int) -> None:
        while self.executions and self.executions[0].time_ms <= until_ms:
            self.volume -= self.executions.popleft().contracts

    def issue_percentage(self) -> int:
        """The highest of any running period, rounded to the nearest integer."""
        if not self.executions:
            return 0
        after_ms = self.executions[0].time_ms - 1
        greatest = max([rise.greatest(after_ms) for rise in self._rises])
        # What division lost is given back, so that a sum of exactly a half rounds up.
        return (greatest + len(self.executions) + _PERCENT // 2) // _PERCENT


class Thresholds:
    """One Market Maker's, in one underlying. A threshold of zero is off."""

    def __init__(self) -> None:
        self.period_ms = 0
        self.percentage = 0
        self.volume = 0
        # Made at the first execution: most quotes never trade.
        self.periods: Periods | None = None

    def count(self, execution: SavedExecution) -> None:
        self.expire(execution.time_ms)
        periods = self.periods = self.periods or Periods()
        periods.add(execution)

    def expire(self, now_ms: int) -> None:
        if self.periods is not None:
            self.periods.expire(now_ms - self.period_ms)


def execution(time_ms: int, bought: int, quoted_size: int, is_call: bool) -> SavedExecution:
    """`bought` is negative for a sale. The Series Percentage is of the size as it was quoted."""
    part = abs(bought) * 100 * _PERCENT // quoted_size
    signed = part if bought > 0 else -part
    return SavedExecution(time_ms, abs(bought), signed if is_call else 0, 0 if is_call else signed)
