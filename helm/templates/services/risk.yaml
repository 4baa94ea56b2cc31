{{ include "phlox.replicated" (dict "root" . "name" "risk") }}
