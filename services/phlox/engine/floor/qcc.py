"""The Floor Qualified Contingent Cross (Options 8, Section 30(e) and Commentary .03)."""

from typing import Final

from phlox.engine.allocation.shares import Share, total_size
from phlox.engine.auctions.stop_prices import check_immediate_cross
from phlox.engine.floor.deal import Deal
from phlox.engine.floor.tickets import terms_of
from phlox.engine.messages import OrderType, Reason, Rule
from phlox.engine.refusal import Refusal, quoted
from phlox.engine.trading.eligibility import check_type

_RULE: Final = "Options 8, Section 30(e)"
_LEAST_SIZE: Final = 1_000


def check_terms(deal: Deal) -> None:
    original, command = deal.original, deal.command
    has_extras = len(command.crowd) > 0 or command.clears_book or command.guarantee is not None
    if deal.is_package or deal.is_provisional or has_extras:
        raise Refusal(
            Reason.MALFORMED,
            f"{_RULE}: a Floor QCC is in one series, and executes on entry with no crowd or hedge",
        )
    check_type(original, OrderType.QCC)
    least = _LEAST_SIZE * (10 if deal.series.listing.terms.mini else 1)
    if deal.quantity < least:
        raise Refusal(Reason.SIZE, f"{_RULE}: {deal.quantity:,} is fewer than {least:,} contracts")
    for size in (original.size, total_size(deal.contras)):
        if size != deal.quantity:
            raise Refusal(
                Reason.SIZE, f"{_RULE}: one side has {size:,} contracts, not {deal.quantity:,}"
            )
    for ticket in deal.tickets:
        if terms_of(ticket).own_account:
            raise Refusal(
                Reason.NOT_PERMITTED,
                f"{_RULE}(2): {quoted(ticket.id)} is for the Floor Broker's own account",
            )


def shares(deal: Deal) -> list[Share]:
    """Raises Refusal if the market does not allow it."""
    check_immediate_cross(deal.original, deal.price, f"{_RULE}(1)")
    return [Share(each, each.size, Rule.CROSS, deal.quantity) for each in deal.contras]
