"""`phlox admin rules`."""

from phlox.cli.actions import Actions, Outcome, table
from phlox.cli.admin.job import Job
from phlox.lab.admin.rules import adopt_rules, read_rules


def add_actions(actions: Actions) -> None:
    parser = actions.add(
        "rules", _rules, "show the versions of the rules, or adopt a new one", changes=False
    )
    parser.add_argument(
        "--adopt", type=int, metavar="N", help="put version N in force, if every shard knows it"
    )


async def _rules(job: Job) -> Outcome:
    version, told = job.args.adopt, []
    if version is not None:
        await adopt_rules(job.access, job.staff, version, job.args.timeout)
        told = [f"Version {version} of the rules is in force in every partition.", ""]
    found = await read_rules(job.access, job.args.timeout)
    rows = [
        (
            each["shard"],
            each["lane"],
            list(map(str, each["partitions"])),
            list(map(str, sorted(set(each["in_force"])))),
            each["knows"],
        )
        for each in found["shards"]
    ]
    shards = table([("SHARD", "LANE", "PARTITIONS", "IN FORCE", "KNOWS UP TO"), *rows])
    return Outcome(found, told + shards + found["failures"], bool(found["failures"]))
