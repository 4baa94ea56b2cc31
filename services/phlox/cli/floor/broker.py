"""The actions of `phlox floor` that use the Floor Based Management System."""

import argparse
from datetime import datetime
from typing import Any, get_args

from phlox.cli.actions import Actions, Outcome, table
from phlox.cli.arguments import checked, given
from phlox.cli.floor.job import Job, named_order, standing
from phlox.client import Hedge, Voice
from phlox.client.floor import TradeTerms
from phlox.client.terms import Capacity, Position, ShortSale, Side
from phlox.client.tickets import CrossKind, HedgeKind, TicketTerms
from phlox.client.words import RULE
from phlox.engine.prices import dollars
from phlox.lab.scenario import notation
from phlox.lab.scenario.heard.floor import parts_of
from phlox.lab.scenario.statements.floor import VOICE, read_voice
from phlox.lab.scenario.words import Words
from phlox.runtime.errors import BadInput

_SYMBOL = "a series, or the legs of a strategy in quotes"


def add_actions(actions: Actions) -> None:
    _add_ticket_options(actions.add("ticket", _ticket, "record an order that the broker holds"))
    _add_trade_options(actions.add("trade", _trade, "submit a trade that was agreed in the crowd"))
    parser = actions.add("snapshot", _snapshot, "record the market, to validate one trade against")
    parser.add_argument("symbol", metavar="SYMBOL", help=_SYMBOL)
    parser.add_argument("--id", default="", help="default: one is made up")
    _name(actions.add("show", _show, "show how a ticket or a trade stands", changes=False))
    _name(actions.add("cancel", _cancel, "cancel a ticket"))
    parser = _name(actions.add("to-book", _to_book, "hand what is left of a ticket to the book"))
    parser.add_argument("--new-id", default="", metavar="ID", help="of the order on the book")
    parser.add_argument(
        "--routing", choices=("dnr", "find", "srch"), default="dnr", help="default: dnr"
    )
    parser = _name(actions.add("break", _break, "cancel a tied hedge whose hedge has failed"))
    parser.add_argument("--broker", default="", metavar="MEMBER", help="if it is another's trade")


def _name(parser: argparse.ArgumentParser, what: str = "ID") -> argparse.ArgumentParser:
    parser.add_argument("named", metavar=what)
    parser.add_argument("symbol", metavar="SYMBOL", help=_SYMBOL)
    return parser


def _add_ticket_options(parser: argparse.ArgumentParser) -> None:
    add, count = parser.add_argument, checked(notation.number)
    add("side", choices=get_args(Side))
    add("quantity", type=count, metavar="QTY")
    add("symbol", metavar="SYMBOL", help=_SYMBOL)
    add("price", metavar="PRICE|market")
    add("--clearing", required=True, metavar="NUMBER", help="the sender's OCC clearing number")
    add("--id", help="default: one is made up")
    add("--capacity", choices=get_args(Capacity), help="default: customer")
    add("--position", choices=get_args(Position), help="default: open")
    add("--leg-positions", nargs="+", choices=get_args(Position), help="one for each option leg")
    add("--tif", dest="time_in_force", choices=("day", "gtc", "ioc"), help="default: day")
    add("--stop", dest="stop_price", metavar="PRICE", help="makes it a Stop Order")
    add("--aon", dest="all_or_none", action="store_true", help="All-or-None")
    add("--not-held", action="store_true", help="leaves price and time to the Floor Broker")
    add("--own-account", action="store_true", help="the broker has an interest in its account")
    add("--short-sale", choices=get_args(ShortSale), help="the mark of a stock leg that it sells")
    add("--firm", metavar="MEMBER", help="from which the order came")
    add("--badge", help="of the Market Maker whose order it is")
    add("--mnemonic", help="one of the member's mnemonics")
    add(
        "--received",
        type=checked(datetime.fromisoformat),
        metavar="2021-02-01T10:00:00-05:00",
        help="when the order reached the Floor Broker",
    )
    add("--spreads", nargs=2, metavar="STRATEGY", help="the parts of a multi-spread order")
    add(
        "--hedge",
        dest="tied",
        type=checked(notation.lot),
        metavar="SHARES@PRICE",
        help="makes it a tied hedge",
    )
    add("--delta", type=count, metavar="N", help="of a tied hedge's option, in hundredths")
    add("--hedge-kind", choices=get_args(HedgeKind), default="stock", help="default: stock")
    add("--replaces", metavar="TICKET", help="the id of the ticket that it replaces")


def _add_trade_options(parser: argparse.ArgumentParser) -> None:
    add, count = _name(parser, "TICKET").add_argument, checked(notation.number)
    add("price", metavar="PRICE")
    add("--contra", action="append", default=[], metavar="TICKET", help="the other side")
    add("--crowd", action="append", default=[], type=checked(_voice), metavar="VOICE", help=VOICE)
    add("--id", help="default: one is made up")
    add("--kind", choices=get_args(CrossKind), help="what kind of cross it is")
    add("--quantity", type=count, metavar="N", help="default: all that is left")
    add("--guarantee", type=count, metavar="N", help="cross only so many ahead of the crowd")
    add("--snapshot", metavar="ID", help="validate it against this Snapshot")
    add("--clears-book", action="store_true", help="first take the book's better prices")
    add("--manual", action="store_true", help="it was executed outside FBMS, and needs approval")


def _voice(text: str) -> Voice:
    return read_voice(Words(text.split(), VOICE))


async def _ticket(job: Job) -> Outcome:
    args, terms = job.args, given(TicketTerms, job.args)
    if (args.tied is None) != (args.delta is None):
        raise BadInput("--hedge and --delta go together")
    if args.tied is not None:
        terms["hedge"] = Hedge(args.tied.size, args.tied.price, args.delta, args.hedge_kind)
    order = args.side, args.symbol, args.quantity, args.price
    return await standing(job, (await job.client.ticket(*order, args.clearing, **terms)).id)


async def _trade(job: Job) -> Outcome:
    args, client = job.args, job.client
    tickets = [await client.follow(each, args.symbol) for each in (args.named, *args.contra)]
    trade = await client.floor_trade(
        tickets[0], args.price, contras=tickets[1:], crowd=args.crowd, **given(TradeTerms, args)
    )
    await client.reach(await client.sync())
    fills = [
        {
            "ticket": f.id,
            "quantity": f.quantity,
            "price": dollars(f.price),
            "rule": RULE.word(f.rule),
        }
        for ticket in tickets
        for f in ticket.fills
    ]
    news = "is executed" if trade.is_executed else "awaits staff's approval"
    rows: list[Any] = [
        ["TICKET", "QUANTITY", "PRICE", "RULE"],
        *(list(each.values()) for each in fills),
    ]
    facts = {"id": trade.id, "executed": trade.is_executed, "fills": fills}
    return Outcome(facts, [f"The trade {trade.id} {news}.", *(table(rows) if fills else ())])


async def _snapshot(job: Job) -> Outcome:
    taken = await job.client.snapshot(job.args.symbol, id=job.args.id)
    markets = [{"series": each.exchange.symbol, **parts_of(each)} for each in taken.markets]
    rows = [[name.upper() for name in each] for each in markets[:1]]
    rows += [list(each.values()) for each in markets]
    facts = {"id": taken.id, "expires_ms": taken.expires_ms, "markets": markets}
    return Outcome(facts, [f"The Snapshot {taken.id} is taken.", *table(rows)])


async def _show(job: Job) -> Outcome:
    return await standing(job, job.args.named)


async def _cancel(job: Job) -> Outcome:
    await job.client.cancel(named_order(job))
    return await _show(job)


async def _to_book(job: Job) -> Outcome:
    args = job.args
    order = await job.client.send_to_book(named_order(job), id=args.new_id, routing=args.routing)
    return await standing(job, order.id)


async def _break(job: Job) -> Outcome:
    args = job.args
    await job.client.cancel_floor_trade(args.named, args.symbol, broker=args.broker)
    return Outcome({"id": args.named, "broken": True}, [f"The trade {args.named} is cancelled."])
