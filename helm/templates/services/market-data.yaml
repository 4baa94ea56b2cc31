{{ include "phlox.replicated" (dict "root" . "name" "market-data") }}
