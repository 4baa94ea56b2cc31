"""A Market Maker does not trade with itself (Options 3, Section 15(c)(1))."""

from phlox.engine.book.desk import Desk
from phlox.engine.book.order import Order
from phlox.engine.messages import Capacity, Reason


def cancel_own_interest(orders: list[Order], incoming: Order, desk: Desk) -> None:
    """Cancels what rests under the incoming badge, unless Public Customers take all first."""
    left = incoming.size
    for order in orders:
        if order.capacity == Capacity.CUSTOMER:
            left -= 0 if order.all_or_none and order.size > left else order.size
            if left <= 0:
                return
        elif order.maker is incoming.maker and order.size:
            desk.cancel(
                order,
                Reason.ANTI_INTERNALIZATION,
                f"Options 3, Section 15(c)(1): {order.badge} would have traded with itself",
            )
