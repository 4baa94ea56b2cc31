# Prometheus alert rules for one exchange. docs/monitoring.md has a runbook entry for each.
# They use no target label but job and instance.
groups:
  - name: phlox-services
    rules:
      - alert: PhloxServiceDown
        expr: |
          max by (program) (phlox_ready{program=~"order-entry|matching|risk|router|market-data"}) == 0
          or absent(phlox_ready{program="order-entry"})
          or absent(phlox_ready{program="matching"})
          or absent(phlox_ready{program="risk"})
          or absent(phlox_ready{program="router"})
          or absent(phlox_ready{program="market-data"})
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "No {{ $labels.program }} process is ready."

      - alert: PhloxProcessNotReady
        expr: |
          phlox_ready == 0
          or last_over_time(phlox_ready[1h]) and on (job, instance) up == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.program }} at {{ $labels.instance }} is down or not ready."

      - alert: PhloxReaderBehind
        expr: phlox_event_lag_seconds > 5
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} is {{ $value | humanizeDuration }} behind the events."

      - alert: PhloxCallsFailing
        expr: |
          sum by (method) (rate(phlox_calls_total{code=~"UNKNOWN|UNAVAILABLE|DEADLINE_EXCEEDED"}[2m]))
          / sum by (method) (rate(phlox_calls_total[2m])) > 0.05
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value | humanizePercentage }} of {{ $labels.method }} calls fail."

      - alert: PhloxAnswersSlow
        expr: histogram_quantile(0.99, sum by (le) (rate(phlox_answer_seconds_bucket[2m]))) > 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "One answer in a hundred takes {{ $value | humanizeDuration }} or more."

      - alert: PhloxMemberLimited
        expr: sum by (limit) (rate(phlox_member_limited_total[2m])) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "A member keeps reaching the limit on {{ $labels.limit }}."

  - name: phlox-matching
    rules:
      - alert: PhloxPartitionUnmatched
        expr: |
          max by (partition) (phlox_partition_followed)
          unless on (partition) phlox_partition_ready == 1
        for: 30s
        labels: {severity: critical}
        annotations:
          summary: "No shard matches partition {{ $labels.partition }}."

      - alert: PhloxLaneIncomplete
        expr: |
          group by (lane, partition) (last_over_time(phlox_partition_ready[1h]))
          unless on (lane, partition) phlox_partition_ready == 1
          and on (partition) phlox_partition_ready == 1
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "Lane {{ $labels.lane }} does not match partition {{ $labels.partition }}."

      - alert: PhloxLaneDiverged
        expr: phlox_lane_diverged == 1
        labels: {severity: critical}
        annotations:
          summary: "The shard at {{ $labels.instance }} disagrees with the log, and has stopped."

      - alert: PhloxRulesUnknown
        expr: phlox_rules_unknown == 1
        labels: {severity: critical}
        annotations:
          summary: "The shard at {{ $labels.instance }} is too old for the log, and has stopped."

      - alert: PhloxMatchingBehind
        expr: min by (partition) (phlox_command_lag_seconds) > 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "Partition {{ $labels.partition }} is {{ $value | humanizeDuration }} behind."

      - alert: PhloxShardBehind
        expr: max by (job, instance) (phlox_command_lag_seconds) > 5
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The shard at {{ $labels.instance }} is {{ $value | humanizeDuration }} behind."

      - alert: PhloxEventsRepublished
        expr: rate(phlox_republished_records_total[2m]) > 0
        for: 3m
        labels: {severity: warning}
        annotations:
          summary: "Kafka keeps failing to take the events of {{ $labels.instance }}."

      - alert: PhloxMalformedRecords
        expr: max by (partition) (increase(phlox_malformed_records_total[10m])) > 0
        labels: {severity: warning}
        annotations:
          summary: "Partition {{ $labels.partition }} has passed over a command record."

      - alert: PhloxSnapshotOverdue
        expr: min by (partition) (phlox_snapshot_due_ratio) > 3
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "Partition {{ $labels.partition }} goes on without snapshots."

      - alert: PhloxClockSkew
        expr: max by (partition) (phlox_clock_skew_seconds) > 5
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "Partition {{ $labels.partition }}'s time is {{ $value | humanizeDuration }} ahead."

  - name: phlox-risk-and-routing
    rules:
      - alert: PhloxPurgeUnconfirmed
        expr: max(phlox_unconfirmed_purges) > 0
        for: 30s
        labels: {severity: critical}
        annotations:
          summary: "A Multi-Trigger purge has not reached every partition."

      - alert: PhloxRedisDown
        expr: phlox_store_up == 0 and on (job, instance) phlox_ready == 1
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "The risk monitor at {{ $labels.instance }} cannot write to Redis."

      - alert: PhloxAwayMarketsLost
        expr: max(phlox_away_connected) == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "No router hears the away markets, so orders trade without regard to them."

      - alert: PhloxRouteUnanswered
        expr: max by (kind) (phlox_away_wait_seconds) > 30
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "A {{ $labels.kind }} has had no answer for {{ $value | humanizeDuration }}."
