"""The actions of `phlox admin` that concern the trading floor."""

from phlox.cli.actions import Actions, Outcome
from phlox.cli.admin.job import Job


def add_actions(actions: Actions) -> None:
    summary = "decide on a trade that a Floor Broker executed outside FBMS"
    parser = actions.add("review-floor-trade", _review, summary)
    parser.add_argument("decision", choices=("approve", "disapprove"))
    parser.add_argument("broker", metavar="MEMBER")
    parser.add_argument("id", metavar="ID")
    parser.add_argument("symbol", metavar="SYMBOL")


async def _review(job: Job) -> Outcome:
    args = job.args
    approves = args.decision == "approve"
    await job.staff.review_floor_trade(args.broker, args.id, args.symbol, approves=approves)
    facts = {"broker": args.broker, "id": args.id, "approved": approves}
    return Outcome(facts, [f"{args.broker}'s trade {args.id} is {args.decision}d."])
