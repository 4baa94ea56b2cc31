"""The binary feeds' metrics. docs/monitoring.md lists them."""

from prometheus_client import Counter, Gauge

from phlox.runtime.metrics import MARKET_DATA

PACKETS = Counter(
    "phlox_mold_packets", "Mold packets published.", ["outcome"], registry=MARKET_DATA
)
REQUESTS = Counter("phlox_mold_requests", "Re-requests.", ["outcome"], registry=MARKET_DATA)
CONNECTIONS = Gauge(
    "phlox_soup_connections", "SoupBinTCP connections that are logged in.", registry=MARKET_DATA
)
CLOSED = Counter(
    "phlox_soup_closed", "SoupBinTCP connections that ended.", ["cause"], registry=MARKET_DATA
)
_ORDERLY = ("left", "ended", "wrong_password", "no_session", "limited")
_TROUBLED = ("malformed", "stalled", "behind", "failed")

# A rate needs the zero before the first event.
for _outcome in ("answered", "forbidden", "limited", "unknown", "malformed", "failed"):
    REQUESTS.labels(_outcome)
for _cause in _ORDERLY + _TROUBLED:
    CLOSED.labels(_cause)
