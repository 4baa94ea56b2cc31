"""Every Kafka client's settings. Each differs from librdkafka's default for the reason given."""

import logging
from typing import Any

from phlox.runtime.bus.base import Topic
from phlox.runtime.settings import KafkaSecurity, Settings

HEADER = "phlox"
# How long an append or a change to a topic may take before its outcome counts as unknown.
TIMEOUT_SECONDS = 8
# How long a question that is harmless to ask again may take.
QUESTION_SECONDS = 3
# Nothing else tells a producer or a reader that a dead broker's partitions have new leaders. What
# it knows must outlast a refresh that hangs.
_FRESH_LEADERS = {"topic.metadata.refresh.interval.ms": 2_000, "metadata.max.age.ms": 900_000}
_IN_BULK = {"fetch.min.bytes": 256 * 1024, "fetch.wait.max.ms": 200}
# An idempotent producer spins a core while a partition has five records in flight and more waiting,
# as a busy shard's does. A shard publishes again after any failure, so it needs no retries.
_NO_RETRIES = {"enable.idempotence": False, "retries": 0, "max.in.flight": 5}


def topic_name(settings: Settings, topic: Topic) -> str:
    return f"{settings.prefix}.{topic}"


def admin_config(settings: Settings, own: dict[str, Any] | None = None) -> dict[str, Any]:
    return {
        "bootstrap.servers": settings.kafka,
        "allow.auto.create.topics": False,
        # Notice a frozen broker, and return soon after an outage.
        "socket.timeout.ms": 5_000,
        "socket.connection.setup.timeout.ms": 3_000,
        "socket.keepalive.enable": True,
        "reconnect.backoff.ms": 50,
        "reconnect.backoff.max.ms": 500,
        "retry.backoff.ms": 20,
        "retry.backoff.max.ms": 250,
        # An admin client learns of a new leader only when what it knows has expired.
        "metadata.max.age.ms": 1_000,
        # The services say themselves when Kafka is away, and once.
        "log_level": logging.getLogger("phlox").isEnabledFor(logging.DEBUG) * 6,
        **security_config(settings.kafka_security),
        **(own or {}),
        **settings.kafka_options,
    }


def security_config(security: KafkaSecurity) -> dict[str, str]:
    transport = "ssl" if security.tls else "plaintext"
    config = {"security.protocol": f"sasl_{transport}" if security.sasl else transport}
    if security.tls:
        # The library's own default is a path of the machine that built it.
        config["ssl.ca.location"] = security.ca or "probe"
    if security.identity:
        config["ssl.certificate.location"] = security.identity.certificate
        config["ssl.key.location"] = security.identity.key
    if security.sasl:
        config["sasl.mechanism"] = security.sasl
        config["sasl.username"] = security.username
        config["sasl.password"] = security.password
    return config


def producer_config(settings: Settings, for_events: bool) -> dict[str, Any]:
    return admin_config(
        settings,
        {
            **_FRESH_LEADERS,
            # Either way records are neither repeated nor reordered in silence.
            **(_NO_RETRIES if for_events else {"enable.idempotence": True}),
            # Every in-sync replica has the record.
            "acks": "all",
            # The services make their own batches of whatever is waiting.
            "linger.ms": 0,
            "message.timeout.ms": TIMEOUT_SECONDS * 1_000,
            "request.timeout.ms": 5_000,
            "queue.buffering.max.kbytes": 256 * 1024,
        },
    )


def reader_config(settings: Settings, leisurely: bool) -> dict[str, Any]:
    return admin_config(
        settings,
        {
            **_FRESH_LEADERS,
            **(_IN_BULK if leisurely else {}),
            # Required, though a reader joins no group and keeps its own place.
            "group.id": f"{settings.prefix}.readers",
            "enable.auto.commit": False,
            "enable.auto.offset.store": False,
            # Never skip records in silence.
            "auto.offset.reset": "error",
            "check.crcs": True,
            "fetch.error.backoff.ms": 50,
            "fetch.queue.backoff.ms": 10,
            "queued.max.messages.kbytes": 16 * 1024,
        },
    )


def asker_config(settings: Settings) -> dict[str, Any]:
    """For a consumer that only asks for offsets."""
    own = {"group.id": f"{settings.prefix}.readers", "enable.auto.commit": False}
    return admin_config(settings, own)


def member_config(settings: Settings, group: str) -> dict[str, Any]:
    return admin_config(
        settings,
        {
            **_FRESH_LEADERS,
            "group.id": f"{settings.prefix}.{group}",
            # The newer protocol leaves the session to the broker, whose floor for it is 45 s.
            "group.protocol": "classic",
            "partition.assignment.strategy": "cooperative-sticky",
            "session.timeout.ms": settings.session_ms,
            "heartbeat.interval.ms": 250,
            # A process whose event loop hangs gives up its partitions.
            "max.poll.interval.ms": 60_000,
            "enable.auto.commit": False,
        },
    )
