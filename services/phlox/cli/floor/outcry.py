"""The actions of `phlox floor` for cabinet orders and FLEX options."""

import argparse
import asyncio
from contextlib import aclosing, suppress
from typing import Any, get_args

from phlox.cli.actions import Actions, Outcome, table
from phlox.cli.arguments import checked, given
from phlox.cli.floor.job import Job, named_order, standing
from phlox.client.outcry import OutcryTerms
from phlox.client.terms import Capacity, Position, Side
from phlox.client.words import FLEX_PHASE
from phlox.lab.scenario import notation
from phlox.lab.scenario.notation import Lot, write_market

_FLEX = "1 for American or 2 for European, and an OSI symbol: 2XYZ300614C00051250"


def add_actions(actions: Actions) -> None:
    parser = actions.add("cabinet", _cabinet, "close a position for $1 a contract")
    _add_order(parser, "a series", "customer", "close")
    parser.add_argument("--price", default=0, help="for a share, if less than $1 a contract")
    parser = actions.add("flex-request", _request, "request quotes in a FLEX option")
    _add_order(parser, _FLEX, "customer", "open")
    parser.add_argument("--crosses", action="store_true", help="the member intends to cross")
    parser = actions.add("flex-quote", _quote, "bid or offer in a FLEX option, or take its balance")
    _add_order(parser, _FLEX, "maker", "open")
    parser.add_argument("price", metavar="PRICE")
    accept = actions.add("flex-accept", _accept, "accept a FLEX BBO, at this price or better")
    for parser in (accept, actions.add("flex-reject", _reject, "reject a FLEX BBO")):
        parser.add_argument("named", metavar="REQUEST")
        parser.add_argument("symbol", metavar="SYMBOL", help=_FLEX)
    accept.add_argument("price", metavar="PRICE")
    parser = actions.add("flex-wait", _wait, "wait for news of a FLEX request", changes=False)
    parser.add_argument(
        "--within",
        type=checked(notation.time_ms),
        default="900s",
        metavar="TIME",
        help="how long to wait (default: 900s)",
    )


def _add_order(parser: argparse.ArgumentParser, symbol: str, capacity: str, position: str) -> None:
    add = parser.add_argument
    add("side", choices=get_args(Side))
    add("quantity", type=checked(notation.number), metavar="QTY")
    add("symbol", metavar="SYMBOL", help=symbol)
    add("--id", help="default: one is made up")
    add("--capacity", choices=get_args(Capacity), help=f"default: {capacity}")
    add("--position", choices=get_args(Position), help=f"default: {position}")
    add("--badge", help="of the Market Maker whose order it is")
    add("--mnemonic", help="one of the member's mnemonics")
    add("--account", help="the beneficial account")


def _head(job: Job) -> tuple[Side, str, int]:
    return job.args.side, job.args.symbol, job.args.quantity


async def _cabinet(job: Job) -> Outcome:
    order = await job.client.cabinet(*_head(job), job.args.price, **given(OutcryTerms, job.args))
    return await standing(job, order.id)


async def _request(job: Job) -> Outcome:
    terms = given(OutcryTerms, job.args)
    order = await job.client.request_flex(*_head(job), crosses=job.args.crosses, **terms)
    return await standing(job, order.id)


async def _quote(job: Job) -> Outcome:
    order = await job.client.quote_flex(*_head(job), job.args.price, **given(OutcryTerms, job.args))
    return await standing(job, order.id)


async def _accept(job: Job) -> Outcome:
    await job.client.accept_flex(named_order(job), job.args.price)
    return await standing(job, job.args.named)


async def _reject(job: Job) -> Outcome:
    await job.client.reject_flex(named_order(job))
    return await standing(job, job.args.named)


async def _wait(job: Job) -> Outcome:
    with suppress(TimeoutError):
        async with (
            asyncio.timeout(job.args.within / 1_000),
            aclosing(job.client.flex_notices()) as notices,
        ):
            told = await anext(notices)
            facts: dict[str, Any] = {
                "symbol": told.symbol,
                "phase": FLEX_PHASE.word(told.phase),
                "quantity": told.quantity,
                "crosses": told.crosses,
                "bbo": write_market(Lot(told.bid_size, told.bid), Lot(told.ask_size, told.ask)),
            }
            return Outcome(facts | {"deadline_ms": told.deadline_ms}, table(facts.items()))
    return Outcome({}, ["No request for quotes had news in that time."], failed=True)
