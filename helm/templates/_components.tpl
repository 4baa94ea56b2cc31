{{/*
What the chart runs. A component's row decides its ports, the addresses and credentials that it is
given, and both ends of its network policies.

  port      where it is called
  calls     the components that it may reach
  values    its section of values.yaml
  members   whether members call it
  serves    whether it is a `phlox serve` process, with probes and metrics
  user      its image's user and group
*/}}
{{- define "phlox.table" -}}
order-entry:  {port: 7700, values: orderEntry,  serves: true, members: true, calls: [kafka]}
market-data:  {port: 7701, values: marketData,  serves: true, members: true, calls: [kafka]}
risk:         {port: 7702, values: risk,        serves: true, members: true, calls: [kafka, redis]}
router:       {port: 7703, values: router,      serves: true, members: true, calls: [kafka, away-markets]}
matching:     {port: 7705, values: matching,    serves: true, calls: [kafka]}
away-markets: {port: 7704, values: awayMarkets, serves: true, calls: []}
traders:      {port: 7735, values: traders,     serves: true, calls: [order-entry, market-data, away-markets]}
console:      {port: 7739, values: console,     serves: true, members: true, calls: [order-entry, market-data, risk, router, matching]}
kafka:        {port: 9092, values: kafka, user: 1000, calls: [kafka]}
redis:        {port: 6379, values: redis, user: 999,  calls: []}
setup:        {values: setup, calls: [kafka, order-entry]}
test:         {values: setup, calls: [order-entry, market-data, risk, router, matching]}
load:         {values: jobs,  calls: [kafka, order-entry, market-data, risk, router, matching, away-markets]}
verify:       {values: jobs,  calls: [kafka, matching]}
scale:        {values: jobs,  calls: [order-entry, market-data, risk, router, matching], scrapes: true}
{{- end }}

{{/* The rows of the components that this release runs, by name. */}}
{{- define "phlox.components" -}}
{{- $running := dict }}
{{- range $name, $row := include "phlox.table" . | fromYaml }}
  {{- $section := get $.Values $row.values }}
  {{- if dig "enabled" true (get $section $name | default $section) }}
    {{- $_ := set $running $name $row }}
  {{- end }}
{{- end }}
{{- toYaml $running }}
{{- end }}

{{/*
Most helpers take a component: a dict with `root`, `name` and perhaps `lane`. This adds its row,
and its section of the values as `own`.
*/}}
{{- define "phlox.fill" -}}
{{- $row := get (include "phlox.table" . | fromYaml) .name }}
{{- $_ := merge . $row (dict "user" 10001) }}
{{- $_ := set . "own" (get .root.Values $row.values) }}
{{- end }}

{{/* The ports that its callers use. */}}
{{- define "phlox.ports" -}}
- {name: {{ .serves | default false | ternary "grpc" .name }}, port: {{ int .port }}, protocol: TCP}
{{- if and (eq .name "order-entry") .root.Values.fix.enabled }}
- {name: fix, port: {{ include "phlox.fixPort" . }}, protocol: TCP}
{{- end }}
{{- if and (eq .name "market-data") .root.Values.feeds.passwordHashes }}
- {name: soup, port: {{ include "phlox.soupPort" . }}, protocol: TCP}
{{- end }}
{{- if and (eq .name "market-data") .root.Values.feeds.requestSources }}
- {name: mold-requests, port: {{ include "phlox.requestPort" . }}, protocol: UDP}
{{- end }}
{{- if eq .name "console" }}
- {name: page, port: {{ include "phlox.pagePort" . }}, protocol: TCP}
{{- end }}
{{- range .own.extraPorts }}
- {name: {{ quote .name }}, port: {{ int .port }}, protocol: {{ .protocol | default "TCP" }}}
{{- end }}
{{- end }}

{{- define "phlox.fixPort" }}7736{{ end }}
{{- define "phlox.soupPort" }}7737{{ end }}
{{- define "phlox.requestPort" }}7738{{ end }}
{{- define "phlox.pagePort" }}7798{{ end }}
{{- define "phlox.healthPort" }}8080{{ end }}
{{- define "phlox.metricsPort" }}9100{{ end }}
{{- define "phlox.controllerPort" }}9093{{ end }}
