"""What a shard shows Prometheus."""

from prometheus_client import Counter, Gauge

_BY_PARTITION = ["partition"]

COMMANDS = Counter("phlox_commands", "Commands matched, replayed ones included.", _BY_PARTITION)
MALFORMED = Counter("phlox_malformed_records", "Command records passed over.", _BY_PARTITION)
SEQUENCE = Gauge("phlox_event_sequence", "The number of the last event.", _BY_PARTITION)
LAG = Gauge("phlox_command_lag_seconds", "The last command's age when matched.", _BY_PARTITION)
RECOVERY = Gauge("phlox_recovery_seconds", "How long the last recovery took.", _BY_PARTITION)
SKEW = Gauge("phlox_clock_skew_seconds", "The engine's time less this host's.", _BY_PARTITION)
SNAPSHOT_TIME = Gauge(
    "phlox_snapshot_timestamp_seconds", "When the last snapshot was written.", _BY_PARTITION
)
REPUBLISHED = Counter("phlox_republished_records", "Event records sent again after a failure.")
OWNED = Gauge("phlox_partitions_owned", "Partitions that this process matches.")
RULES_UNKNOWN = Gauge("phlox_rules_unknown", "1 if the log needs a newer release than this one.")
DIVERGED = Gauge("phlox_lane_diverged", "1 if the log differs from what this process computes.")
