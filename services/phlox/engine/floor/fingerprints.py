"""What tells a repeat of a floor command from another use of its id."""

from phlox.engine.book.outcomes import mix_text
from phlox.engine.messages import FloorCross, FloorTicket, TiedHedge


def fingerprint(terms: list[object]) -> int:
    return mix_text(4, ascii(terms))


def ticket_fingerprint(ticket: FloorTicket) -> int:
    hedge = ticket.hedge or TiedHedge()
    return fingerprint(
        [
            [ticket.symbol, ticket.side, ticket.quantity, ticket.price, ticket.capacity],
            [ticket.time_in_force, ticket.position, ticket.clearing_number, ticket.received_ms],
            [ticket.badge, ticket.firm, ticket.market, ticket.stop_price, ticket.all_or_none],
            [ticket.not_held, ticket.mnemonic, ticket.leg_positions, ticket.short_sale],
            [ticket.spreads, ticket.replaces, ticket.own_account, ticket.account],
            [ticket.hedge is None, hedge.kind, hedge.shares, hedge.price, hedge.delta],
        ]
    )


def cross_fingerprint(cross: FloorCross) -> int:
    terms: list[object] = [
        [cross.symbol, cross.ticket, cross.contra_tickets, cross.kind, cross.price],
        [cross.quantity, cross.guarantee, cross.snapshot, cross.clears_book, cross.manual],
    ]
    for each in cross.crowd:
        terms.append([each.member, each.badge, each.capacity, each.position, each.leg])
        terms.append([each.bid, each.bid_size, each.ask, each.ask_size])
        terms.append([each.turn, each.all_or_none, each.late])
    return fingerprint(terms)
