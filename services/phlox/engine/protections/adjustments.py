"""Automated Quotation Adjustments: removing a Market Maker's SQF interest in an underlying, and
letting it back in (Options 3, Section 15(c)(2))."""

from phlox.engine.book.desk import Desk
from phlox.engine.book.order import Order
from phlox.engine.book.quote import Quoter
from phlox.engine.journal import Journal
from phlox.engine.messages import Purged, QuotingStatus, Reason, Reentered, SetThresholds
from phlox.engine.protections.thresholds import check_period, execution
from phlox.engine.protections.triggers import Triggers


def check_thresholds(command: SetThresholds) -> None:
    check_period(command.period_ms, command.percentage != 0 or command.volume != 0)


def set_thresholds(quoter: Quoter, command: SetThresholds) -> None:
    """Periods that are running go on, and are tested at the next execution."""
    thresholds = quoter.thresholds
    thresholds.period_ms = command.period_ms
    thresholds.percentage = command.percentage
    thresholds.volume = command.volume
    if not command.percentage and not command.volume:
        thresholds.periods = None


class Adjustments:
    def __init__(self, journal: Journal, desk: Desk, triggers: Triggers) -> None:
        self._journal = journal
        self._desk = desk
        self._triggers = triggers
        self._untested: list[Quoter] = []

    def count(self, order: Order, quantity: int) -> None:
        if order.quoter is not None:
            bought = order.sign * quantity
            self.count_for(order.quoter, bought, order.quantity, order.series.is_call)

    def count_for(self, quoter: Quoter, bought: int, quoted_size: int, is_call: bool) -> None:
        """What a stock leg's answer fills after the Market Maker's removal does not count."""
        thresholds = quoter.thresholds
        if (thresholds.percentage or thresholds.volume) and not quoter.status.removed_for:
            thresholds.count(execution(self._journal.now_ms, bought, quoted_size, is_call))
            if quoter not in self._untested:
                self._untested.append(quoter)

    def test(self) -> None:
        """(D)(ii): a quote trades up to its size, so this comes after a whole price level."""
        if self._untested:
            for quoter in self._untested:
                self._test(quoter)
            self._untested.clear()

    def purge(self, quoter: Quoter, reason: int, text: str) -> None:
        """(D) and (E). The periods end with the quotes."""
        maker = quoter.maker
        self._journal.emit(Purged(maker.account.name, maker.badge, quoter.underlying, reason, text))
        for quote in quoter.quotes.values():
            self._desk.clear_quote(quote)
            self._desk.cancel_sweeps(quote, reason, text)
        for response in list(quoter.responses.values()):
            self._desk.cancel(response, reason, text)
        quoter.thresholds.periods = None

    def reenter(self, quoter: Quoter) -> None:
        """(F)."""
        maker = quoter.maker
        self._journal.emit(Reentered(maker.account.name, maker.badge, quoter.underlying))
        if quoter.status.removed_for:
            self._set_status(quoter, Reason.UNSPECIFIED, "")

    def _test(self, quoter: Quoter) -> None:
        thresholds = quoter.thresholds
        periods = thresholds.periods
        assert periods is not None
        percentage = periods.issue_percentage()
        if thresholds.percentage and percentage >= thresholds.percentage:
            reason = Reason.PERCENTAGE_THRESHOLD
            cause = f"(A): an Issue Percentage of {percentage}% reached {thresholds.percentage}%"
        elif thresholds.volume and periods.volume >= thresholds.volume:
            reason = Reason.VOLUME_THRESHOLD
            cause = f"(B): a volume of {periods.volume} reached {thresholds.volume}"
        else:
            return
        text = f"Options 3, Section 15(c)(2){cause} within {thresholds.period_ms} ms"
        self.purge(quoter, reason, text)
        self._set_status(quoter, reason, text)
        self._triggers.count(quoter.maker)

    def _set_status(self, quoter: Quoter, reason: int, text: str) -> None:
        badge, version = quoter.maker.badge, quoter.status.version + 1
        quoter.status = QuotingStatus(
            badge, quoter.underlying, reason, text, self._journal.now_ms, version
        )
        self._journal.emit(quoter.status)
