# No pod talks to Kubernetes, so it has no role and no token.
apiVersion: v1
kind: ServiceAccount
metadata:
  {{- include "phlox.metadata" (dict "root" . "suffix" "pods") | nindent 2 }}
automountServiceAccountToken: false
