"""The faults by name, with the load and the cluster that each needs."""

from collections.abc import Awaitable, Callable
from contextlib import AbstractAsyncContextManager, nullcontext
from dataclasses import dataclass
from difflib import get_close_matches

from phlox.lab.chaos import faults
from phlox.lab.chaos.rig import Rig
from phlox.runtime.errors import BadInput


@dataclass(frozen=True)
class Fault:
    inject: Callable[[Rig], Awaitable[None]]
    summary: str
    # Long enough that the load goes on after the recovery.
    seconds: int
    brokers: int = 1
    # The load goes on until its last step is done, however slow the machine.
    holds_load: bool = False
    # Lasts for all the fault's runs.
    arrange: Callable[[Rig], AbstractAsyncContextManager[object]] = nullcontext


FAULTS = {
    "kill-shard": Fault(faults.kill_shard, "SIGKILL a shard", 11),
    "pause-shard": Fault(
        faults.pause_shard, "SIGSTOP a shard until it is replaced, then SIGCONT", 11
    ),
    "kill-order-entry": Fault(
        faults.kill_order_entry, "SIGKILL the busier of two order-entry replicas", 5
    ),
    "kill-risk": Fault(faults.kill_risk, "SIGKILL the risk monitor", 6),
    "kill-router": Fault(faults.kill_router, "SIGKILL the router", 7),
    "kill-market-data": Fault(faults.kill_market_data, "SIGKILL market data", 6),
    "kill-redis": Fault(faults.kill_redis, "SIGKILL Redis", 5),
    "flush-redis": Fault(faults.flush_redis, "Delete all that Redis holds", 4),
    "kill-broker": Fault(faults.kill_broker, "SIGKILL one of three Kafka brokers", 12, brokers=3),
    "partition": Fault(
        faults.partition, "Cut a shard off from Kafka", 11, arrange=faults.one_shard_relayed
    ),
    "rescale": Fault(faults.rescale, "Add a shard, then remove another", 12),
    "restart-all": Fault(faults.restart_all, "SIGKILL every service, Kafka and Redis at once", 20),
    "rolling-restart": Fault(
        faults.rolling_restart, "SIGTERM and restart every service in turn", 20, holds_load=True
    ),
    "mixed": Fault(
        faults.mixed, "Four faults that overlap, one of them a broker's death", 18, brokers=3
    ),
}


def choose_faults(text: str) -> list[str]:
    """From "all", or names with commas between them."""
    chosen: list[str] = []
    for name in map(str.strip, text.split(",")):
        if name != "all" and name not in FAULTS:
            near = get_close_matches(name, FAULTS, 1)
            hint = f" (did you mean {near[0]}?)" if near else ""
            raise BadInput(f"there is no fault {name[:40]!a}{hint}: only {', '.join(FAULTS)}, all")
        chosen += FAULTS if name == "all" else [name]
    return list(dict.fromkeys(chosen))
