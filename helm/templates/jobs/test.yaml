{{- $test := dict "root" . "name" "test" }}
{{- include "phlox.prepare" $test }}
apiVersion: v1
kind: Pod
metadata:
  {{- include "phlox.metadata" $test | nindent 2 }}
  annotations:
    helm.sh/hook: test
    # It stays until the next test, for `helm test --logs`.
    helm.sh/hook-delete-policy: before-hook-creation
    {{- with .Values.podAnnotations }}
    {{- toYaml . | nindent 4 }}
    {{- end }}
spec:
  {{- include "phlox.pod" $test | nindent 2 }}
  restartPolicy: Never
  containers:
    - name: check
      args: [admin, check, --lanes={{ int .Values.matching.lanes }}, --timeout=60]
      {{- include "phlox.process" $test | nindent 6 }}
  volumes:
    {{- include "phlox.volumes" $test | nindent 4 }}
