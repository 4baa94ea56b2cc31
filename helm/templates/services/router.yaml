{{ include "phlox.replicated" (dict "root" . "name" "router") }}
