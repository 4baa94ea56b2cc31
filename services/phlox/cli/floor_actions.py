"""What the actions of `phlox floor` share."""

import argparse
from collections.abc import Callable
from typing import Any, NamedTuple

from phlox.cli.admin_actions import Outcome, table
from phlox.client import Client, Order
from phlox.client.words import STATUS
from phlox.engine.refusal import quoted
from phlox.runtime.errors import BadInput


class Job(NamedTuple):
    client: Client
    args: argparse.Namespace


def checked(read: Callable[[str], Any]) -> Callable[[str], Any]:
    def convert(text: str) -> Any:
        try:
            return read(text)
        except ValueError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return convert


def given(terms: type, args: argparse.Namespace) -> dict[str, Any]:
    found = {name: getattr(args, name, None) for name in terms.__annotations__}
    return {name: value for name, value in found.items() if value is not None}


def named_order(job: Job) -> Order:
    return Order(job.args.named, job.args.symbol, quantity=0)


async def standing(job: Job, id: str) -> Outcome:
    state = await job.client.query(id, job.args.symbol)
    if not state.status:
        raise BadInput(f"nothing of today's in that class has the id {quoted(id)}")
    facts = {"id": id, "status": STATUS.word(state.status)}
    counts = {"filled": state.filled, "leaves": state.leaves}
    return Outcome(facts | counts, table((facts | counts).items()))
