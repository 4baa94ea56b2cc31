"""When the partitions' statuses add up to a Multi-Trigger."""

import pytest

from phlox.api.log_pb2 import MultiTriggerStatus
from phlox.risk.windows import epoch_to_purge


def status(*times_ms, **changes):
    terms = {"badge": "M", "period_ms": 1_000, "triggers": 3} | changes
    return MultiTriggerStatus(**terms, trigger_times_ms=times_ms)


CASES = {
    "nothing": ([], None),
    "too few": ([status(0), status(1)], None),
    "interleaved": ([status(0, 999), status(500)], 0),
    "at the period's end": ([status(0, 1_000), status(500)], None),
    "an earlier period": ([status(0, 2, 9_000), status(1, 20_000)], 0),
    "a later period": ([status(0, 5_000, 5_001), status(5_002)], 0),
    "one is enough": ([status(7, triggers=1)], 0),
    "off": ([status(0, 1, 2, triggers=0)], None),
    "an ended epoch": ([status(0, 1, 2, removed=True), status(3, epoch=1)], None),
    "a new epoch": ([status(removed=True), status(0, 1, 2, epoch=1)], 1),
    "a purge half done": ([status(removed=True, epoch=2), status(epoch=1)], 2),
    "a setting on its way": ([status(0, 1), status(2, triggers=2)], None),
}


@pytest.mark.parametrize(("statuses", "epoch"), CASES.values(), ids=CASES)
def test_the_epoch_to_purge(statuses, epoch):
    assert epoch_to_purge(statuses) == epoch_to_purge(statuses[::-1]) == epoch
