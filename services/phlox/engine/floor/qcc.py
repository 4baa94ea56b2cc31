"""The Floor Qualified Contingent Cross (Options 8, Section 30(e) and Commentary .03)."""

from typing import Final

from phlox.engine.allocation.shares import Share, total_size
from phlox.engine.auctions.pairs import check_least_size, check_side_size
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
    check_least_size(_RULE, deal.quantity, _LEAST_SIZE, deal.series.listing)
    for size in (original.size, total_size(deal.contras)):
        check_side_size(_RULE, size, deal.quantity)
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
