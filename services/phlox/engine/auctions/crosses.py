"""Taking in a cross: it begins an auction, or trades at once (Options 3, Sections 12, 13(a) and
13(f); Rule 1081(i) and (v))."""

from phlox.engine.allocation.shares import Share
from phlox.engine.auctions import stop_prices
from phlox.engine.auctions.pairs import MOST_CONTRAS, Pair
from phlox.engine.auctions.process import Auctions
from phlox.engine.book.auction import Auction
from phlox.engine.book.desk import Desk
from phlox.engine.book.outcomes import TOMBSTONE
from phlox.engine.book.series import Series
from phlox.engine.journal import Journal
from phlox.engine.messages import (
    Cross,
    Done,
    ImproveCross,
    Mechanism,
    Reason,
    Rule,
    TradeCondition,
)
from phlox.engine.prices import dollars
from phlox.engine.reference.listings import Listings
from phlox.engine.reference.members import Account, Members
from phlox.engine.refusal import Refusal, quoted
from phlox.engine.trading import identity
from phlox.engine.trading.checks import check_cents, check_date, check_id
from phlox.engine.trading.executions import Executions
from phlox.engine.trading.intake import Intake


class Crosses:
    def __init__(
        self,
        journal: Journal,
        members: Members,
        listings: Listings,
        desk: Desk,
        intake: Intake,
        executions: Executions,
        auctions: Auctions,
    ) -> None:
        self._journal = journal
        self._members = members
        self._listings = listings
        self._desk = desk
        self._intake = intake
        self._executions = executions
        self._auctions = auctions

    def enter(self, account: Account, command: Cross) -> None:
        """It is known by its agency order's id. Its orders are accepted or rejected together."""
        id = "" if command.agency is None else command.agency.id
        fingerprint = identity.cross_fingerprint(command)
        if not self._intake.is_new(account, id, command.trading_date, fingerprint):
            return
        contra_ids = [party.id for party in command.contras[:MOST_CONTRAS]]
        try:
            _check_ids(account, id, contra_ids)
            pair = Pair(command, account, self._listings.find_series(command.symbol), self._members)
            auction = self._check(pair, command)
            identity.check_room_for_id(account, len(pair.orders))
            identity.check_room_for_order(account, len(pair.orders))
        except Refusal as refusal:
            for each in [id, *contra_ids]:
                if identity.is_free(account, each):
                    self._intake.reject_for_good(account, refusal, each, fingerprint)
            return
        for order in pair.orders:
            self._intake.accept(order, fingerprint)
        if auction is not None:
            self._auctions.begin(auction)
        elif pair.mechanism == Mechanism.QCC:
            self._qualified_contingent_cross(pair)
        else:
            self._execute(pair, TradeCondition.CUSTOMER_CROSS)

    def improve(self, account: Account, command: ImproveCross) -> Done:
        check_date(command.trading_date, self._journal)
        order = account.open.get(command.id)
        auction = None if order is None or order.is_response else order.auction
        if auction is None or auction.mechanism != Mechanism.PIXL:
            raise Refusal(Reason.NO_AUCTION, f"{quoted(command.id)} is in no running PIXL Auction")
        stop_price, furthest = command.stop_price, command.not_worse_than
        if command.symbol != auction.agency.series.symbol:
            symbol = auction.agency.series.symbol
            raise Refusal(Reason.MALFORMED, f"{quoted(command.id)} is in {symbol}")
        if command.auto_match and furthest is not None:
            raise Refusal(Reason.MALFORMED, "auto-match has no Not Worse Than price")
        _check_improves(auction, "stop price", stop_price, auction.stop_price)
        if stop_price is not None and stop_price != auction.stop_price:
            stop_prices.check_own_side(auction, stop_price)
            _check_contra_limit(auction, stop_price)
        if furthest is not None or command.auto_match:
            if auction.not_worse_than is None:
                raise Refusal(Reason.MALFORMED, "the auction has no Not Worse Than price")
            _check_improves(auction, "Not Worse Than price", furthest, auction.not_worse_than)
            auction.auto_match = command.auto_match
            auction.not_worse_than = None if command.auto_match else furthest
        elif stop_price is None:
            raise Refusal(Reason.MALFORMED, "no price is improved")
        if stop_price is not None:
            auction.stop_price = stop_price
        return Done(account.name)

    def _check(self, pair: Pair, command: Cross) -> Auction | None:
        """Returns the auction that is to begin, if one is."""
        agency, series = pair.agency, pair.agency.series
        if pair.mechanism == Mechanism.QCC:
            return None
        is_pixl = pair.mechanism == Mechanism.PIXL
        if series.auction is not None:
            raise Refusal(
                Reason.AUCTION_RUNNING,
                f"{'Options 3, Section 13(b)' if is_pixl else 'Rule 1081(i)(E)'}: an auction is"
                f" already running in {series.symbol}",
            )
        if not is_pixl:
            self._check_time(series, "Rule 1081(i)(F)")
            stop_prices.check_solicitation_stop(agency, pair.price)
        if pair.is_between_customers:
            rule = "Options 3, Section 13(f)" if is_pixl else "Rule 1081(v)"
            stop_prices.check_immediate_cross(agency, pair.price, rule)
            return None
        auction = Auction(pair.mechanism, agency, pair.contras[0], pair.price)
        if is_pixl:
            self._check_time(series, "Options 3, Section 13(a)")
            auction.auto_match, auction.not_worse_than = command.auto_match, command.not_worse_than
            auction.surrender, auction.iso = command.surrender, command.iso
            if command.stop_price is not None:
                _check_improves(auction, "Not Worse Than price", command.not_worse_than, pair.price)
            stop_prices.check_pixl_stop(auction)
        return auction

    def _check_time(self, series: Series, rule: str) -> None:
        planned, listing = self._journal.planned_close, series.listing
        close_ms = (listing.terms.closes_late and planned.late_time_ms) or planned.time_ms
        last_ms = listing.settings.last_auction_ms
        if close_ms and self._journal.now_ms >= close_ms - last_ms:
            raise Refusal(
                Reason.NEAR_CLOSE,
                f"{rule}: no auction begins in the last {last_ms:,} ms of trading",
            )

    def _qualified_contingent_cross(self, pair: Pair) -> None:
        try:
            rule = "Options 3, Section 12(a)(1)"
            stop_prices.check_immediate_cross(pair.agency, pair.price, rule)
        except Refusal as refusal:
            for order in pair.orders:
                self._desk.cancel(order, refusal.reason, refusal.text)
        else:
            self._execute(pair, TradeCondition.QCC)

    def _execute(self, pair: Pair, condition: int) -> None:
        size = pair.agency.size
        shares = [Share(contra, contra.size, Rule.CROSS, size) for contra in pair.contras]
        self._executions.execute_agency(shares, pair.agency, pair.price, condition)
        self._desk.stir(pair.agency.series)


def _check_ids(account: Account, id: str, contra_ids: list[str]) -> None:
    seen = {id}
    for each in contra_ids:
        check_id(each)
        if account.outcomes.get(each) == TOMBSTONE:
            raise Refusal(Reason.TOO_LATE, f"a cancel of {quoted(each)} came before it")
        if each in seen or identity.is_known(account, each):
            raise Refusal(Reason.DUPLICATE_ID, f"{quoted(each)} already names an order")
        seen.add(each)


def _check_contra_limit(auction: Auction, stop_price: int) -> None:
    """It has a limit of its own only if it was sent first, as the agency order."""
    contra = auction.contra
    if contra.ref < auction.agency.ref and not contra.reaches(stop_price):
        raise Refusal(
            Reason.AUCTION_PRICE,
            f"{dollars(stop_price)} is beyond the limit of {quoted(contra.id)},"
            f" {dollars(contra.limit)}",
        )


def _check_improves(auction: Auction, name: str, price: int | None, standing: int) -> None:
    if price is not None:
        check_cents(price)
        if auction.improves(standing, price):
            raise Refusal(
                Reason.AUCTION_PRICE,
                f"Options 3, Section 13(b)(1)(A): a {name} of {dollars(price)} is worse for the"
                f" PIXL Order than {dollars(standing)}",
            )
