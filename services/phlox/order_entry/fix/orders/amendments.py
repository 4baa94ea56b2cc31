"""A message about an order that exists may repeat its terms, but must not contradict them."""

from phlox.api import terms_pb2 as terms
from phlox.engine.refusal import Refusal, quoted
from phlox.order_entry.fix.orders import commands
from phlox.order_entry.fix.orders.answers import NO_ORDER
from phlox.order_entry.fix.orders.fields import Fields, malformed
from phlox.order_entry.fix.orders.instruments import class_of, underlying_of
from phlox.order_entry.fix.orders.table import Order
from phlox.order_entry.fix.orders.tags import Tag
from phlox.runtime.directory import Directory


def check_named(
    fields: Fields, party: Fields, symbol: str, order: Order, directory: Directory
) -> None:
    """What the message says to pick the order out."""
    id, side = quoted(order.id), commands.SIDES.get(order.side)
    names = ("", order.symbol, class_of(order.symbol), underlying_of(order.symbol, directory))
    if symbol not in names:
        raise malformed(f"{id} is in {order.symbol}")
    if side and commands.side_of(party) != side:
        raise malformed(f"{id} has {Tag.Side.label} {order.side}")
    for tag, known in ((Tag.OrderID, order.order_id), (Tag.OrigCrossID, order.term(Tag.CrossID))):
        if known not in ("", NO_ORDER) and fields.get(tag, known) != known:
            raise Refusal(terms.REASON_UNKNOWN_ORDER, f"{id} has {tag.label} {known}")


def check_replacement(fields: Fields, order: Order | None) -> None:
    if "f" in fields.get(Tag.ExecInst, ""):
        raise malformed("Options 3, Section 7(b)(7): a replacement is no ISO")
    awaits_election = order is not None and order.term(Tag.OrdType) in ("3", "4")
    if awaits_election and fields[Tag.OrdType] not in "34":
        raise malformed("a Stop Order stays one until it is elected")
    check_kept(fields, fields, order)


def check_kept(party: Fields, fields: Fields, order: Order | None) -> None:
    """Only the quantity and the prices can change. A tag that is left out keeps its value."""
    is_entered_here = order is not None and order.entered_on
    standing = dict.fromkeys(commands.KEPT, "")
    if order is not None and is_entered_here:
        standing = {tag: order.term(tag, default) for tag, default in commands.KEPT.items()}
        standing[Tag.ExecInst] = standing[Tag.ExecInst].replace("f", "").strip()
    tag = commands.changed(party, standing, commands.KEPT)
    known = order or Order("", "", "")
    for each, given, kept in (
        (Tag.PhloxCapacity, commands.capacity_of(party), _capacity(known)),
        (Tag.LegPositionEffect, commands.leg_positions(fields), known.leg_positions),
        (Tag.Side, commands.mark_of(party, fields), known.short_mark),
    ):
        if given not in ("", kept):
            tag = each
    if tag is not None:
        raise malformed(
            f"{tag.label} cannot be changed: cancel the order, and send another"
            if is_entered_here
            else f"the order was not entered here, so {tag.label} cannot be checked: leave it out"
        )


def _capacity(order: Order) -> str:
    standard = {"0": "C", "1": "F"}.get(order.term(Tag.CustomerOrFirm), "")
    return order.term(Tag.PhloxCapacity, standard)
