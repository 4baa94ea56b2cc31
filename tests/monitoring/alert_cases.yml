# For `promtool test rules`. A sample comes each minute: `1x5` is six ones, and `_x5` five gaps.
rule_files: [../../helm/files/alerts.yml]
evaluation_interval: 1m

tests:
  - name: one replica of two is enough, and none is not
    interval: 1m
    input_series:
      - {series: 'phlox_ready{program="order-entry", instance="o1"}', values: 0x20}
      - {series: 'phlox_ready{program="order-entry", instance="o2"}', values: 1x4 0x15}
      - {series: 'phlox_ready{program="matching"}', values: 1x20}
      - {series: 'phlox_ready{program="risk"}', values: 1x4 stale}
      - {series: 'phlox_ready{program="router"}', values: 1x20}
      - {series: 'phlox_ready{program="market-data"}', values: 1x20}
      - {series: 'phlox_ready{program="traders"}', values: 0x20}
    alert_rule_test:
      - {alertname: PhloxServiceDown, eval_time: 4m}
      - alertname: PhloxServiceDown
        eval_time: 7m
        exp_alerts:
          - exp_labels: {severity: critical, program: order-entry}
            exp_annotations: {summary: No order-entry process is ready.}
          - exp_labels: {severity: critical, program: risk}
            exp_annotations: {summary: No risk process is ready.}

  - name: a process that is dead or stuck, but not one that was removed or is not ours
    interval: 1m
    input_series:
      - {series: 'phlox_ready{program="risk", job="j", instance="dead"}', values: 1 stale}
      - {series: 'up{job="j", instance="dead"}', values: 1 0x20}
      - {series: 'phlox_ready{program="risk", job="j", instance="stuck"}', values: 0x20}
      - {series: 'phlox_ready{program="risk", job="j", instance="removed"}', values: 1 stale}
      - {series: 'up{job="j", instance="removed"}', values: 1 stale}
      - {series: 'up{job="j", instance="foreign"}', values: 0x20}
    alert_rule_test:
      - {alertname: PhloxProcessNotReady, eval_time: 4m}
      - alertname: PhloxProcessNotReady
        eval_time: 10m
        exp_alerts:
          - exp_labels: {severity: warning, program: risk, job: j, instance: dead}
            exp_annotations: {summary: risk at dead is down or not ready.}
          - exp_labels: {severity: warning, program: risk, job: j, instance: stuck}
            exp_annotations: {summary: risk at stuck is down or not ready.}

  - name: a reader that falls behind
    interval: 1m
    input_series:
      - {series: 'phlox_event_lag_seconds{instance="m1"}', values: 2x4 40x5}
    alert_rule_test:
      - {alertname: PhloxReaderBehind, eval_time: 4m}
      - alertname: PhloxReaderBehind
        eval_time: 7m
        exp_alerts:
          - exp_labels: {severity: warning, instance: m1}
            exp_annotations: {summary: m1 is 40s behind the events.}

  - name: the exchange's failures count, and callers' mistakes do not
    interval: 1m
    input_series:
      - {series: 'phlox_calls_total{method="Submit", code="OK"}', values: 0+60x20}
      - {series: 'phlox_calls_total{method="Submit", code="UNAUTHENTICATED"}', values: 0+30x20}
      - {series: 'phlox_calls_total{method="Submit", code="UNAVAILABLE"}', values: 0x9 30+30x10}
      - {series: 'phlox_calls_total{method="Session", code="UNAVAILABLE"}', values: 0x20}
    alert_rule_test:
      - {alertname: PhloxCallsFailing, eval_time: 9m}
      - alertname: PhloxCallsFailing
        eval_time: 18m
        exp_alerts:
          - exp_labels: {severity: warning, method: Submit}
            exp_annotations: {summary: 25% of Submit calls fail.}

  - name: answers that turn slow
    interval: 1m
    input_series:
      - {series: 'phlox_answer_seconds_bucket{le="1.0"}', values: 0+100x9 900x10}
      - {series: 'phlox_answer_seconds_bucket{le="2.5"}', values: 0+100x20}
      - {series: 'phlox_answer_seconds_bucket{le="+Inf"}', values: 0+100x20}
    alert_rule_test:
      - {alertname: PhloxAnswersSlow, eval_time: 9m}
      - alertname: PhloxAnswersSlow
        eval_time: 18m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: One answer in a hundred takes 2.485s or more.}

  - name: a member's burst passes, and its flood does not
    interval: 1m
    input_series:
      - {series: 'phlox_member_limited_total{limit="commands"}', values: 0 900x11 960+60x15}
    alert_rule_test:
      - {alertname: PhloxMemberLimited, eval_time: 2m}
      - {alertname: PhloxMemberLimited, eval_time: 12m}
      - alertname: PhloxMemberLimited
        eval_time: 25m
        exp_alerts:
          - exp_labels: {severity: warning, limit: commands}
            exp_annotations: {summary: A member keeps reaching the limit on commands.}

  - name: a partition changes hands, loses lane a, and then has only a shard that recovers
    interval: 1m
    input_series:
      - {series: 'phlox_partition_followed{partition="0", instance="o1"}', values: 1x20}
      - {series: 'phlox_partition_followed{partition="0", instance="o2"}', values: 1x20}
      - {series: 'phlox_partition_ready{partition="0", lane="a", instance="a1"}', values: 1x1 stale}
      - {series: 'phlox_partition_ready{partition="0", lane="a", instance="a2"}', values: _ 0 1x3 stale}
      - {series: 'phlox_partition_ready{partition="0", lane="b", instance="b1"}', values: 1x10 0x9}
    alert_rule_test:
      - {alertname: PhloxLaneIncomplete, eval_time: 5m}
      - {alertname: PhloxPartitionUnmatched, eval_time: 10m}
      - alertname: PhloxLaneIncomplete
        eval_time: 10m
        exp_alerts:
          - exp_labels: {severity: warning, lane: a, partition: "0"}
            exp_annotations: {summary: Lane a does not match partition 0.}
      - {alertname: PhloxLaneIncomplete, eval_time: 15m}
      - alertname: PhloxPartitionUnmatched
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: critical, partition: "0"}
            exp_annotations: {summary: No shard matches partition 0.}

  - name: a partition that no shard ever had
    interval: 1m
    input_series:
      - {series: 'phlox_partition_followed{partition="0"}', values: 1x5}
      - {series: 'phlox_partition_followed{partition="1"}', values: 1x5}
      - {series: 'phlox_partition_ready{partition="0", lane="a"}', values: 1x5}
    alert_rule_test:
      - alertname: PhloxPartitionUnmatched
        eval_time: 1m
        exp_alerts:
          - exp_labels: {severity: critical, partition: "1"}
            exp_annotations: {summary: No shard matches partition 1.}

  - name: shards that stop
    interval: 1m
    input_series:
      - {series: 'phlox_lane_diverged{instance="a1"}', values: 0 0 1}
      - {series: 'phlox_rules_unknown{instance="b1"}', values: 0 0 1}
    alert_rule_test:
      - {alertname: PhloxLaneDiverged, eval_time: 1m}
      - {alertname: PhloxRulesUnknown, eval_time: 1m}
      - alertname: PhloxLaneDiverged
        eval_time: 2m
        exp_alerts:
          - exp_labels: {severity: critical, instance: a1}
            exp_annotations: {summary: "The shard at a1 disagrees with the log, and has stopped."}
      - alertname: PhloxRulesUnknown
        eval_time: 2m
        exp_alerts:
          - exp_labels: {severity: critical, instance: b1}
            exp_annotations: {summary: "The shard at b1 is too old for the log, and has stopped."}

  - name: members wait only once both lanes are behind
    interval: 1m
    input_series:
      - {series: 'phlox_command_lag_seconds{partition="0", instance="a1"}', values: 30x20}
      - {series: 'phlox_command_lag_seconds{partition="0", instance="b1"}', values: 0x9 3x10}
    alert_rule_test:
      - {alertname: PhloxShardBehind, eval_time: 4m}
      - {alertname: PhloxMatchingBehind, eval_time: 9m}
      - alertname: PhloxShardBehind
        eval_time: 18m
        exp_alerts:
          - exp_labels: {severity: warning, instance: a1}
            exp_annotations: {summary: The shard at a1 is 30s behind.}
      - alertname: PhloxMatchingBehind
        eval_time: 12m
        exp_alerts:
          - exp_labels: {severity: critical, partition: "0"}
            exp_annotations: {summary: Partition 0 is 3s behind.}

  - name: one failure to publish is a broker's failover, and many are trouble
    interval: 1m
    input_series:
      - {series: 'phlox_republished_records_total{instance="a1"}', values: 0 50x8 100+50x10}
    alert_rule_test:
      - {alertname: PhloxEventsRepublished, eval_time: 2m}
      - {alertname: PhloxEventsRepublished, eval_time: 4m}
      - alertname: PhloxEventsRepublished
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning, instance: a1}
            exp_annotations: {summary: Kafka keeps failing to take the events of a1.}

  - name: one malformed record alerts once for both lanes, and not for ever
    interval: 1m
    input_series:
      - {series: 'phlox_malformed_records_total{partition="2", instance="a1"}', values: 0 0 1x20}
      - {series: 'phlox_malformed_records_total{partition="2", instance="b1"}', values: 0 0 1x20}
    alert_rule_test:
      - alertname: PhloxMalformedRecords
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: warning, partition: "2"}
            exp_annotations: {summary: Partition 2 has passed over a command record.}
      - {alertname: PhloxMalformedRecords, eval_time: 15m}

  - name: either lane's snapshots will do
    interval: 1m
    input_series:
      - {series: 'phlox_snapshot_due_ratio{partition="0", instance="a1"}', values: 9x30}
      - {series: 'phlox_snapshot_due_ratio{partition="0", instance="b1"}', values: 0.9x14 4x15}
    alert_rule_test:
      - {alertname: PhloxSnapshotOverdue, eval_time: 14m}
      - alertname: PhloxSnapshotOverdue
        eval_time: 26m
        exp_alerts:
          - exp_labels: {severity: warning, partition: "0"}
            exp_annotations: {summary: Partition 0 goes on without snapshots.}

  - name: a broker's clock jumps
    interval: 1m
    input_series:
      - {series: 'phlox_clock_skew_seconds{partition="0"}', values: 1x4 50x5}
    alert_rule_test:
      - {alertname: PhloxClockSkew, eval_time: 4m}
      - alertname: PhloxClockSkew
        eval_time: 7m
        exp_alerts:
          - exp_labels: {severity: warning, partition: "0"}
            exp_annotations: {summary: Partition 0's time is 50s ahead.}

  - name: a purge that stays unconfirmed, even where one monitor owes nothing
    interval: 1m
    input_series:
      - {series: 'phlox_unconfirmed_purges{instance="r1"}', values: 0x4 2x5}
      - {series: 'phlox_unconfirmed_purges{instance="r2"}', values: 0x10}
    alert_rule_test:
      - {alertname: PhloxPurgeUnconfirmed, eval_time: 4m}
      - alertname: PhloxPurgeUnconfirmed
        eval_time: 6m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: A Multi-Trigger purge has not reached every partition.}

  - name: a monitor that is still reading the log has not tried Redis yet
    interval: 1m
    input_series:
      - {series: 'phlox_store_up{job="j", instance="r1"}', values: 0x10}
      - {series: 'phlox_ready{program="risk", job="j", instance="r1"}', values: 0x4 1x5}
    alert_rule_test:
      - {alertname: PhloxRedisDown, eval_time: 4m}
      - alertname: PhloxRedisDown
        eval_time: 8m
        exp_alerts:
          - exp_labels: {severity: warning, job: j, instance: r1}
            exp_annotations: {summary: The risk monitor at r1 cannot write to Redis.}

  - name: one router of two is enough
    interval: 1m
    input_series:
      - {series: 'phlox_away_connected{instance="r1"}', values: 0x10}
      - {series: 'phlox_away_connected{instance="r2"}', values: 1x4 0x5}
    alert_rule_test:
      - {alertname: PhloxAwayMarketsLost, eval_time: 4m}
      - alertname: PhloxAwayMarketsLost
        eval_time: 7m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: No router hears the away markets, so orders trade without regard to them.

  - name: a stock leg that gets no answer
    interval: 1m
    input_series:
      - {series: 'phlox_away_wait_seconds{kind="route"}', values: 6x10}
      - {series: 'phlox_away_wait_seconds{kind="stock leg"}', values: 0x3 0+60x6}
    alert_rule_test:
      - {alertname: PhloxRouteUnanswered, eval_time: 4m}
      - alertname: PhloxRouteUnanswered
        eval_time: 7m
        exp_alerts:
          - exp_labels: {severity: warning, kind: stock leg}
            exp_annotations: {summary: A stock leg has had no answer for 3m 0s.}
