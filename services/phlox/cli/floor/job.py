"""What the actions of `phlox floor` share."""

import argparse
from typing import NamedTuple

from phlox.cli.actions import Outcome, table
from phlox.client import Client, Order
from phlox.client.words import STATUS
from phlox.engine.refusal import quoted
from phlox.runtime.errors import BadInput


class Job(NamedTuple):
    client: Client
    args: argparse.Namespace


def named_order(job: Job) -> Order:
    return Order(job.args.named, job.args.symbol, quantity=0)


async def standing(job: Job, id: str) -> Outcome:
    state = await job.client.query(id, job.args.symbol)
    if not state.status:
        raise BadInput(f"nothing of today's in that class has the id {quoted(id)}")
    facts = {"id": id, "status": STATUS.word(state.status)}
    counts = {"filled": state.filled, "leaves": state.leaves}
    return Outcome(facts | counts, table((facts | counts).items()))
