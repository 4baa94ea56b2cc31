"""What order entry shows Prometheus."""

from prometheus_client import Counter, Gauge, Histogram

from phlox.runtime.metrics import ORDER_ENTRY, REASONS, SECONDS

_COMMANDS = Counter(
    "phlox_entered_commands", "Commands received, by call.", ["method"], registry=ORDER_ENTRY
)
_ANSWERS = Histogram(
    "phlox_answer_seconds",
    "From a command's receipt to its answer.",
    ["method"],
    buckets=SECONDS,
    registry=ORDER_ENTRY,
)
_REJECTIONS = Counter(
    "phlox_entry_rejections", "Commands rejected before the log.", ["reason"], registry=ORDER_ENTRY
)
_FIX_MESSAGES = Counter(
    "phlox_fix_messages", "FIX messages, by direction.", ["direction"], registry=ORDER_ENTRY
)
_FIX_ENDINGS = Counter(
    "phlox_fix_disconnects", "FIX connections ended, by cause.", ["cause"], registry=ORDER_ENTRY
)

FIX_SESSIONS = Gauge("phlox_fix_sessions", "FIX sessions connected here.", registry=ORDER_ENTRY)
FIX_RECEIVED, FIX_SENT = _FIX_MESSAGES.labels("received"), _FIX_MESSAGES.labels("sent")
FIX_ENDINGS = {
    cause: _FIX_ENDINGS.labels(cause)
    for cause in ("logout", "lost", "refused", "crowded", "superseded", "unavailable", "error")
}
FIX_COMMANDS, FIX_ANSWERS = _COMMANDS.labels("FIX"), _ANSWERS.labels("FIX")
SUBMIT_COMMANDS, SUBMIT_ANSWERS = _COMMANDS.labels("Submit"), _ANSWERS.labels("Submit")
SESSION_COMMANDS, SESSION_ANSWERS = _COMMANDS.labels("Session"), _ANSWERS.labels("Session")
REJECTIONS = {reason: _REJECTIONS.labels(name) for reason, name in REASONS.items()}
