"""What a shard shows Prometheus."""

from functools import partial

import prometheus_client

from phlox.runtime.metrics import MATCHING, SECONDS

Counter = partial(prometheus_client.Counter, registry=MATCHING)
Gauge = partial(prometheus_client.Gauge, registry=MATCHING)
Histogram = partial(prometheus_client.Histogram, registry=MATCHING, buckets=SECONDS)

_PARTITION, _REASON = ["partition"], ["partition", "reason"]

# These go when the partition does.
OF_A_PARTITION = (
    READY := Gauge("phlox_partition_ready", "0 while it recovers, then 1.", ["partition", "lane"]),
    COMMANDS := Counter("phlox_commands", "Commands matched.", _PARTITION),
    MALFORMED := Counter("phlox_malformed_records", "Command records passed over.", _PARTITION),
    ORDERS := Counter("phlox_orders", "Orders accepted.", _PARTITION),
    QUOTES := Counter("phlox_quotes", "Quotes accepted.", _PARTITION),
    TRADES := Counter("phlox_trades", "Trades printed.", _PARTITION),
    CONTRACTS := Counter("phlox_traded_contracts", "Contracts in those trades.", _PARTITION),
    REJECTIONS := Counter("phlox_rejections", "Commands and single quotes rejected.", _REASON),
    PURGES := Counter("phlox_purges", "Removals of a badge's quotes in an underlying.", _REASON),
    SEQUENCE := Gauge("phlox_event_sequence", "The number of the last event.", _PARTITION),
    LAG := Gauge("phlox_command_lag_seconds", "How far behind the commands it is.", _PARTITION),
    RECOVERY := Gauge("phlox_recovery_seconds", "How long the last recovery took.", _PARTITION),
    SKEW := Gauge("phlox_clock_skew_seconds", "The engine's time less this host's.", _PARTITION),
    SNAPSHOT_TIME := Gauge("phlox_snapshot_timestamp_seconds", "The last snapshot.", _PARTITION),
    SNAPSHOT_DUE := Gauge("phlox_snapshot_due_ratio", "1 when a snapshot is due.", _PARTITION),
)

DELAY = Histogram("phlox_command_delay_seconds", "From a command's append until it is matched.")
REPLAYED = Counter("phlox_replayed_commands", "Commands matched during recovery.")
REPUBLISHED = Counter("phlox_republished_records", "Event records sent again after a failure.")
OWNED = Gauge("phlox_partitions_owned", "Partitions that this process matches.")
RULES_UNKNOWN = Gauge("phlox_rules_unknown", "1 if the log needs a newer release than this one.")
DIVERGED = Gauge("phlox_lane_diverged", "1 if the log differs from what this process computes.")
