"""The ways to divide contracts among orders. They work out shares, and trade nothing."""

from phlox.engine.book.order import Order
from phlox.engine.messages import Rule
from phlox.engine.reference.listings import Listing


class Share:
    def __init__(self, order: Order, quantity: int, rule: int, pool: int) -> None:
        self.order = order
        self.quantity = quantity
        self.rule = rule
        # The rule had `pool` contracts, and gave `percent` of them or size / total_size.
        self.pool = pool
        self.percent = 0
        self.size = order.size
        self.total_size = 0


class Allocation:
    def __init__(self, contracts: int) -> None:
        self.left = contracts
        self.shares: list[Share] = []

    def give(self, order: Order, most: int, rule: int, pool: int) -> Share:
        """Gives an order up to `most` contracts, and never more than its size."""
        share = Share(order, min(most, min(self.left, order.size - order.allotted)), rule, pool)
        if share.quantity:
            order.allotted += share.quantity
            self.left -= share.quantity
            self.shares.append(share)
        return share

    def finish(self) -> list[Share]:
        for share in self.shares:
            share.order.allotted = 0
        return self.shares


def total_size(orders: list[Order]) -> int:
    total = 0
    for order in orders:
        total += order.size
    return total


def total_quantity(shares: list[Share]) -> int:
    return sum([share.quantity for share in shares])


def pair_off(buys: list[Share], sells: list[Share]) -> list[tuple[Share, Share, int]]:
    """The buyer, seller and quantity of each trade between sides that add up to the same."""
    pairs: list[tuple[Share, Share, int]] = []
    index, unsold = -1, 0
    for buy in buys:
        unbought = buy.quantity
        while unbought:
            if not unsold:
                index += 1
                unsold = sells[index].quantity
            quantity = min(unbought, unsold)
            unbought, unsold = unbought - quantity, unsold - quantity
            pairs.append((buy, sells[index], quantity))
    return pairs


def by_size(orders: list[Order], allocation: Allocation, rule: int) -> None:
    """Size pro-rata, rounded down."""
    pool, total = allocation.left, total_size(orders)
    for order in orders:
        allocation.give(order, pool * order.size // total, rule, pool).total_size = total


def one_each(orders: list[Order], allocation: Allocation, rule: int) -> None:
    """What rounding down left over, which is less than one contract an order."""
    pool = allocation.left
    for order in orders:
        if not allocation.left:
            return
        allocation.give(order, 1, rule, pool)


def odd_lots(orders: list[Order], allocation: Allocation, listing: Listing) -> None:
    """One contract a Market Maker, in the day's order, going on from the last to get one."""
    pool = allocation.left
    if not pool:
        return
    waiting: dict[int, list[Order]] = {}
    for order in reversed(orders):
        if order.maker is not None and order.size > order.allotted:
            waiting.setdefault(order.maker.turn, []).append(order)
    while waiting and allocation.left:
        later = [turn for turn in waiting if turn > listing.last_odd_lot]
        turn = listing.last_odd_lot = min(later or list(waiting))
        earliest = waiting[turn][-1]
        allocation.give(earliest, 1, Rule.ODD_LOT, pool)
        if earliest.size == earliest.allotted:
            waiting[turn].pop()
            if not waiting[turn]:
                del waiting[turn]
