"""Taking in a cross: it begins an auction, or trades at once (Options 3, Sections 12, 13(a) and
13(f); Rule 1081(i) and (v)). A PIXL Auction's prices may then be improved (13(b)(1)(A))."""

from phlox.engine.allocation.shares import Share
from phlox.engine.auctions import net_prices, stop_prices
from phlox.engine.auctions.pairs import MOST_CONTRAS, Pair, check_auction_price
from phlox.engine.auctions.process import Auctions
from phlox.engine.auctions.solicitation import whole_cross
from phlox.engine.auctions.strategy_trades import StrategyTrades
from phlox.engine.book.auction import Auction
from phlox.engine.book.desk import Desk
from phlox.engine.book.outcomes import TOMBSTONE
from phlox.engine.book.series import Series
from phlox.engine.book.strategy import Strategy
from phlox.engine.complex.definitions import find_instrument
from phlox.engine.complex.legging import Leggings
from phlox.engine.complex.strategies import Strategies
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
from phlox.engine.trading.checks import check_date, check_id, is_near_close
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
        strategies: Strategies,
        strategy_trades: StrategyTrades,
        leggings: Leggings,
    ) -> None:
        self._journal = journal
        self._members = members
        self._listings = listings
        self._desk = desk
        self._intake = intake
        self._executions = executions
        self._auctions = auctions
        self._strategies = strategies
        self._strategy_trades = strategy_trades
        self._leggings = leggings

    def enter(self, account: Account, command: Cross) -> None:
        """It is known by its agency order's id. Its orders are accepted or rejected together."""
        id = "" if command.agency is None else command.agency.id
        fingerprint = identity.cross_fingerprint(command)
        if not self._intake.is_new(account, id, command.trading_date, fingerprint):
            return
        contra_ids = [party.id for party in command.contras[:MOST_CONTRAS]]
        try:
            _check_ids(account, id, contra_ids)
            series = find_instrument(self._listings, command.symbol)
            pair = Pair(command, account, series, self._members)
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
        self._leggings.clear(series)
        if isinstance(series, Strategy):
            self._strategies.add(series)
            self._strategies.open(series)
        if pair.mechanism == Mechanism.QCC:
            self._qualified_contingent_cross(pair)
        elif not pair.is_between_customers:
            self._auctions.begin(auction)
        elif isinstance(series, Strategy):
            self._cross_complex(auction)
        else:
            self._execute(pair, TradeCondition.CUSTOMER_CROSS)

    def improve(self, account: Account, command: ImproveCross) -> Done:
        check_date(command.trading_date, self._journal)
        order = account.open.get(command.id)
        auction = None if order is None or order.is_response else order.auction
        if auction is None or not auction.is_pixl:
            raise Refusal(Reason.NO_AUCTION, f"{quoted(command.id)} is in no running PIXL Auction")
        agency = auction.agency
        stop_price = command.stop_price and agency.flip * command.stop_price
        furthest = command.not_worse_than and agency.flip * command.not_worse_than
        if command.symbol != agency.symbol:
            raise Refusal(Reason.MALFORMED, f"{quoted(command.id)} is in {agency.symbol}")
        if command.auto_match and furthest is not None:
            raise Refusal(Reason.MALFORMED, "auto-match has no Not Worse Than price")
        _check_improves(auction, "stop price", stop_price, auction.stop_price)
        is_further = furthest is not None or command.auto_match
        if is_further:
            if auction.not_worse_than is None:
                raise Refusal(Reason.MALFORMED, "the auction has no Not Worse Than price")
            _check_improves(auction, "Not Worse Than price", furthest, auction.not_worse_than)
        elif stop_price is None:
            raise Refusal(Reason.MALFORMED, "no price is improved")
        if stop_price is not None and stop_price != auction.stop_price:
            _check_contra_limit(auction, stop_price)
            if agency.written is None:
                stop_prices.check_own_side(auction, stop_price)
            else:
                net_prices.improve_stop(auction, stop_price)
            auction.stop_price = stop_price
        if is_further:
            auction.auto_match = command.auto_match
            auction.not_worse_than = None if command.auto_match else furthest
        return Done(account.name)

    def _check(self, pair: Pair, command: Cross) -> Auction:
        """Returns its terms, which a cross that trades at once has too."""
        agency, series = pair.agency, pair.agency.series
        auction = Auction(pair.mechanism, agency, pair.contras[0], pair.price)
        if pair.mechanism == Mechanism.QCC:
            return auction
        is_pixl = pair.mechanism == Mechanism.PIXL
        if series.auction is not None or (isinstance(series, Strategy) and series.call is not None):
            raise Refusal(
                Reason.AUCTION_RUNNING,
                f"{'Options 3, Section 13(b)' if is_pixl else 'Rule 1081(i)(E)'}: an auction is"
                f" already running in {agency.symbol}",
            )
        if not is_pixl:
            self._check_time(series, "Rule 1081(i)(F)")
        elif not pair.is_between_customers:
            self._check_time(series, "Options 3, Section 13(a)")
            auction.auto_match = command.auto_match
            auction.not_worse_than = command.not_worse_than and agency.flip * command.not_worse_than
            auction.surrender, auction.iso = command.surrender, command.iso
            if command.stop_price is not None:
                _check_improves(auction, "Not Worse Than price", auction.not_worse_than, pair.price)
        _check_price(auction, pair.is_between_customers)
        return auction

    def _check_time(self, series: Series, rule: str) -> None:
        if is_near_close(self._journal, series.listing):
            last_ms = series.listing.settings.last_auction_ms
            raise Refusal(
                Reason.NEAR_CLOSE,
                f"{rule}: no auction begins in the last {last_ms:,} ms of trading",
            )

    def _cross_complex(self, terms: Auction) -> None:
        outcome = whole_cross(terms)
        self._strategy_trades.execute(terms, outcome, TradeCondition.COMPLEX_CROSS)
        for order in (terms.agency, terms.contra):
            if order.size:
                self._desk.cancel(order, outcome.reason, outcome.text)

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


def _check_price(auction: Auction, is_between_customers: bool) -> None:
    agency, price, is_pixl = auction.agency, auction.stop_price, auction.is_pixl
    if agency.written is not None:
        if is_between_customers:
            net_prices.check_customer_cross(auction)
        else:
            net_prices.check_stop(auction)
        return
    if not is_pixl:
        stop_prices.check_solicitation_stop(agency, price)
    if is_between_customers:
        rule = "Options 3, Section 13(f)" if is_pixl else "Rule 1081(v)"
        stop_prices.check_immediate_cross(agency, price, rule)
    elif is_pixl:
        stop_prices.check_pixl_stop(auction)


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
    if contra.ref < auction.agency.ref and not contra.allows(stop_price):
        raise Refusal(
            Reason.AUCTION_PRICE,
            f"{dollars(contra.flip * stop_price)} is beyond the limit of {quoted(contra.id)},"
            f" {dollars(contra.flip * contra.limit)}",
        )


def _check_improves(auction: Auction, name: str, price: int | None, standing: int) -> None:
    if price is not None:
        flip = auction.agency.flip
        check_auction_price(flip * price, auction.agency.series)
        if auction.improves(standing, price):
            raise Refusal(
                Reason.AUCTION_PRICE,
                f"Options 3, Section 13(b)(1)(A): a {name} of {dollars(flip * price)} is worse for"
                f" the PIXL Order than {dollars(flip * standing)}",
            )
