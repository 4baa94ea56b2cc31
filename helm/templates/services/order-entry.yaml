{{ include "phlox.replicated" (dict "root" . "name" "order-entry") }}
