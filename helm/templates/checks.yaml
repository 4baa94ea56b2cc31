{{- /* What values.schema.json cannot say, or could not say clearly. */}}
{{- $values := .Values }}

{{- with $values.matching }}
{{- if gt (int .replicas) (int $values.partitions) }}
  {{- fail "matching.replicas is above partitions: a shard would have nothing to match" }}
{{- end }}
{{- if and .autoscaling.enabled (or (lt (int .autoscaling.maxReplicas) (int .replicas)) (gt (int .autoscaling.maxReplicas) (int $values.partitions))) }}
  {{- fail "matching.autoscaling.maxReplicas must be from matching.replicas to partitions" }}
{{- end }}
{{- end }}

{{- if not $values.kafka.enabled }}
{{- with $values.kafka.external }}
{{- if not .bootstrap }}
  {{- fail "kafka.external.bootstrap must be set when kafka.enabled is false" }}
{{- end }}
{{- if and (or .sasl .username .password.secret) (not (and .sasl .username .password.secret)) }}
  {{- fail "kafka.external needs sasl, username and password.secret together" }}
{{- end }}
{{- if and (or .ca.secret .certificate.secret) (not .tls) }}
  {{- fail "kafka.external.ca and .certificate need kafka.external.tls" }}
{{- end }}
{{- end }}
{{- else if $values.kafka.external.bootstrap }}
  {{- fail "kafka.external is not used until kafka.enabled is false" }}
{{- end }}

{{- if eq $values.redis.enabled (not (empty $values.redis.external.url)) }}
  {{- fail "redis.external.url must be set exactly when redis.enabled is false" }}
{{- end }}
{{- if and $values.redis.external.ca.secret (not (hasPrefix "rediss:" $values.redis.external.url)) }}
  {{- fail "redis.external.ca needs a rediss:// url" }}
{{- end }}
{{- if eq $values.awayMarkets.enabled (not (empty $values.awayMarkets.address)) }}
  {{- fail "awayMarkets.address must be set exactly when awayMarkets.enabled is false" }}
{{- end }}
{{- if and $values.traders.enabled (not $values.awayMarkets.enabled) }}
  {{- fail "traders need the simulated away markets" }}
{{- end }}
{{- if and $values.tls.existingSecret (not $values.tls.enabled) }}
  {{- fail "tls.existingSecret is not used until tls.enabled is true" }}
{{- end }}
{{- if and $values.jobs.verify.enabled (not $values.jobs.resultsClaim) }}
  {{- fail "jobs.verify needs jobs.resultsClaim, where the load leaves its history" }}
{{- end }}

{{- $kafka := lookup "apps/v1" "StatefulSet" .Release.Namespace (print (include "phlox.name" .) "-kafka") }}
{{- $voters := dig "metadata" "annotations" "phlox/voters" "" $kafka }}
{{- if and $values.kafka.enabled $voters (ne (int $voters) (int $values.kafka.replicas)) }}
  {{- fail (printf "kafka.replicas must stay %s: the controllers' quorum cannot change" $voters) }}
{{- end }}
