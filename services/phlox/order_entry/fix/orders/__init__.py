"""Messages become commands, and reports become messages. See docs/fix-orders.md."""

from phlox.order_entry.fix.orders.translator import Orders

__all__ = ["Orders"]
