"""What order entry shows Prometheus."""

from prometheus_client import Counter, Histogram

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

SUBMIT_COMMANDS, SUBMIT_ANSWERS = _COMMANDS.labels("Submit"), _ANSWERS.labels("Submit")
SESSION_COMMANDS, SESSION_ANSWERS = _COMMANDS.labels("Session"), _ANSWERS.labels("Session")
REJECTIONS = {reason: _REJECTIONS.labels(name) for reason, name in REASONS.items()}
