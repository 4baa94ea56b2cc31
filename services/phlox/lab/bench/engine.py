"""The engine alone: commands in, events out, in CPU time."""

from typing import Any

from phlox.lab.bench import footprint
from phlox.lab.bench.order_flow import order_flow
from phlox.lab.bench.peers import PEERS, Phlox, installed_peers
from phlox.lab.bench.quote_flow import Quoting
from phlox.lab.bench.timing import Contender, machine, median_rates
from phlox.runtime.errors import PhloxError

COMMANDS = 200_000


def bench_engine(commands: int, repeats: int) -> dict[str, Any]:
    """With fewer commands than usual, the deep books and the memory tests shrink in proportion."""

    def scaled(size: int) -> int:
        return max(100, size * min(commands, COMMANDS) // COMMANDS)

    flow = order_flow(commands, 1_000, 50)
    ours, peers = Phlox(flow), {name: PEERS[name](flow) for name in installed_peers()}
    fills = ours.fills()
    for name, peer in peers.items():
        if peer.fills() != fills:
            raise PhloxError(f"the fills of {name} differ from ours")
    spreads = Quoting(1_400, commands, scaled(10_000))
    contenders: dict[str, Contender] = {
        "orders": ours.prepare,
        **{name: peer.prepare for name, peer in peers.items()},
        "deep_book": Phlox(order_flow(commands, scaled(20_000), 60)).prepare,
        "quotes": Quoting(1_400, commands, 0).prepare,
        "complex_quotes": spreads.prepare,
    }
    rates = median_rates(contenders, repeats)
    complex_orders, legging_orders = spreads.resting()
    return {
        "ratios": {
            **{f"vs_{name}": rates["orders"] / rates[name] for name in peers},
            "deep_book": rates["deep_book"] / rates["orders"],
            "quotes": rates["quotes"] / rates["orders"],
            "complex_quotes": rates["complex_quotes"] / rates["quotes"],
        },
        "rates": rates,
        "missing_peers": [name for name in PEERS if name not in peers],
        "workload": {
            "commands": commands,
            "repeats": repeats,
            "fills": len(fills),
            "complex_orders": complex_orders,
            "legging_orders": legging_orders,
            "quoted_series": scaled(100_000),
            "paused_series": scaled(10_000),
        },
        "bytes_an_order": footprint.in_new_process(footprint.bytes_an_order, scaled(200_000)),
        "quoted_bytes": footprint.in_new_process(footprint.quoted_bytes, scaled(100_000)),
        "pauses_ms": footprint.in_new_process(footprint.pauses_ms, scaled(10_000)),
        "machine": machine(),
    }
