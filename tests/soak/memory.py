"""Each service's memory under steady load, for ten times the usual run. `make soak` runs it.

It compares the second tenth of the run with the last, and fails if a service grew by more than
the day's order ids explain.
"""

import asyncio
import statistics
import sys
import tempfile

import psutil

from phlox.api.reports_pb2 import Report
from phlox.lab.access import Access
from phlox.lab.cluster import Layout, LocalCluster, free_base_port
from phlox.lab.load import Plan, run_load
from phlox.lab.load.entries import Kind

PLAN = Plan(rate=400, seconds=300, seed=1)
# An id is in a shard's memory, and for a moment in up to three copies while a snapshot is made.
BYTES_AN_ID = 400
# What the allocator and the Kafka client's buffers vary by.
NOISE_BYTES = 2 * 2**20


async def measure(cluster):
    # The away markets stand for other exchanges, and remember their routes.
    nodes = [each for each in cluster.nodes() if each.slot.is_service and "away" not in each.name]
    processes = {node.name: psutil.Process(node.pid) for node in nodes}
    samples = {name: [] for name in processes}

    def sample(progress):
        if progress.seconds <= PLAN.seconds:
            for name, process in processes.items():
                samples[name].append(process.memory_info().rss)

    return await run_load(Access.of_cluster(cluster), PLAN, on_progress=sample), samples


def count_ids(history):
    reports = (Report.FromString(entry.data) for entry in history.of(Kind.REPORT))
    return sum(1 for report in reports if report.accepted.id or report.rejected.id)


def main():
    layout = Layout(base_port=free_base_port(), environment={"PHLOX_SNAPSHOT_BYTES": "500000"})
    with tempfile.TemporaryDirectory() as folder, LocalCluster(folder, layout) as cluster:
        history, samples = asyncio.run(measure(cluster))
    # Between the two tenths that are compared.
    ids = count_ids(history) * 8 // 10
    print(f"{history.acknowledged:,} commands, and {ids:,} order ids between the two readings")
    # Some of the load's actions are not commands of members.
    failed = history.acknowledged < 0.9 * PLAN.commands
    for name, sizes in samples.items():
        tenth = len(sizes) // 10
        early, late = statistics.median(sizes[tenth : 2 * tenth]), statistics.median(sizes[-tenth:])
        own_ids = ids // layout.shards_per_lane if name.startswith("matching") else 0
        fits = late - early <= NOISE_BYTES + own_ids * BYTES_AN_ID
        failed |= not fits
        verdict = "" if fits else "  grew too much"
        print(f"{name:<15}{early / 2**20:7.1f} MiB to{late / 2**20:7.1f} MiB{verdict}")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
