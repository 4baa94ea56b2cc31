"""A service's settings, which come from PHLOX_* environment variables. See docs/operating.md."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, time
from typing import Any, Self

from phlox.runtime.environment import Given
from phlox.runtime.errors import BadInput
from phlox.runtime.feed_settings import FeedSettings
from phlox.runtime.tls import Identity, Tls
from phlox.runtime.tokens import hash_token


@dataclass(frozen=True)
class Hours:
    """The schedule's times, in New York."""

    start: time = time(7)
    open: time = time(9, 30)
    close: time = time(16)
    late_close: time = time(16, 15)
    early_close: time = time(13)
    early_late_close: time = time(13, 15)
    # Beside those of the calendar.
    holidays: frozenset[date] = frozenset()


@dataclass(frozen=True)
class KafkaSecurity:
    tls: bool = False
    ca: str = ""
    identity: Identity | None = None
    # The SASL mechanism.
    sasl: str = ""
    username: str = ""
    password: str = field(default="", repr=False)


@dataclass(frozen=True)
class Settings:
    host: str = "127.0.0.1"
    port: int = 0
    metrics_port: int = 0
    health_port: int = 0
    drain_seconds: int = 0
    log_level: str = "INFO"
    staff_token: str = field(default="", repr=False)
    staff_token_hashes: tuple[str, ...] = field(default=(), repr=False)
    # TLS on gRPC: as a server, and as a client.
    identity: Identity | None = None
    tls: Tls | None = None

    kafka: str = "127.0.0.1:9092"
    kafka_options: Mapping[str, Any] = field(default_factory=dict, repr=False)
    kafka_security: KafkaSecurity = KafkaSecurity()
    redis_url: str = field(default="redis://127.0.0.1:6379", repr=False)
    redis_password: str = field(default="", repr=False)
    redis_ca: str = ""
    # Begins the name of every topic, consumer group and Redis key.
    prefix: str = "phlox"
    partitions: int = 4
    replication: int = 1

    lane: str = "a"
    session_ms: int = 6_000
    snapshot_bytes: int = 16 * 2**20
    retention_seconds: int = 86_400

    # The partitions that a market-data instance serves. Empty is all.
    serves: tuple[int, ...] = ()
    away_address: str = "127.0.0.1:7704"
    away_token: str = field(default="", repr=False)
    away_token_hashes: tuple[str, ...] = field(default=(), repr=False)

    # For each member, on each replica.
    member_rate: int = 50_000
    member_calls: int = 2_000
    member_streams: int = 200

    # None is no FIX, and zero any free port.
    fix_port: int | None = None
    fix_tls: bool = False
    feeds: FeedSettings = field(default_factory=FeedSettings)

    schedule: bool = False
    hours: Hours = Hours()

    @classmethod
    def from_environment(cls, environment: Mapping[str, str]) -> Self:
        given = Given(environment)
        return cls(
            host=given.text("HOST", cls.host),
            port=given.number("PORT", cls.port, 0, 65_535),
            metrics_port=given.number("METRICS_PORT", cls.metrics_port, 0, 65_535),
            health_port=given.number("HEALTH_PORT", cls.health_port, 0, 65_535),
            drain_seconds=given.number("DRAIN_SECONDS", cls.drain_seconds, 0, 3_600),
            log_level=given.choice("LOG_LEVEL", ("INFO", "DEBUG", "WARNING", "ERROR")),
            staff_token=given.token("STAFF_TOKEN"),
            staff_token_hashes=given.hashes("STAFF_TOKEN_HASHES"),
            identity=given.identity("TLS_CERT", "TLS_KEY"),
            tls=_tls(given),
            kafka=given.text("KAFKA", cls.kafka),
            kafka_options=given.mapping("KAFKA_OPTIONS"),
            kafka_security=_kafka_security(given),
            redis_url=given.secret("REDIS_URL") or cls.redis_url,
            redis_password=given.secret("REDIS_PASSWORD"),
            redis_ca=given.authority("REDIS_CA"),
            prefix=given.name("PREFIX", cls.prefix),
            partitions=given.number("PARTITIONS", cls.partitions, 1, 1_024),
            replication=given.number("REPLICATION", cls.replication, 1, 9),
            lane=given.name("LANE", cls.lane),
            session_ms=given.number("SESSION_MS", cls.session_ms, 1_000, 60_000),
            snapshot_bytes=given.number("SNAPSHOT_BYTES", cls.snapshot_bytes, 1_000, 2**40),
            retention_seconds=given.number("RETENTION_SECONDS", cls.retention_seconds, 1, 10**9),
            serves=given.numbers("SERVES"),
            away_address=given.text("AWAY_ADDRESS", cls.away_address),
            away_token=given.token("AWAY_TOKEN"),
            away_token_hashes=given.hashes("AWAY_TOKEN_HASHES"),
            member_rate=given.number("MEMBER_RATE", cls.member_rate, 1, 10**9),
            member_calls=given.number("MEMBER_CALLS", cls.member_calls, 1, 10**9),
            member_streams=given.number("MEMBER_STREAMS", cls.member_streams, 1, 10_000),
            fix_port=given.number("FIX_PORT", 0, 0, 65_535) or None,
            fix_tls=_fix_tls(given),
            feeds=FeedSettings.read(given),
            schedule=given.choice("SCHEDULE", ("OFF", "ON")) == "ON",
            hours=_hours(given),
        )

    def staff_hashes(self) -> frozenset[str]:
        """Of every token that is staff's."""
        return _accepted("STAFF_TOKEN", self.staff_token, self.staff_token_hashes)

    def away_hashes(self) -> frozenset[str]:
        """Of every token that the away markets take."""
        return _accepted("AWAY_TOKEN", self.away_token, self.away_token_hashes)


def required(name: str, token: str) -> str:
    if not token:
        raise BadInput(f"PHLOX_{name} must be set: there is no default token")
    return token


def _accepted(name: str, token: str, hashes: tuple[str, ...]) -> frozenset[str]:
    if not token and not hashes:
        raise BadInput(
            f"PHLOX_{name} must be set, or else PHLOX_{name}_HASHES: there is no default token"
        )
    return frozenset([*hashes, hash_token(token)] if token else hashes)


def _tls(given: Given) -> Tls | None:
    ca, name = given.authority("TLS_CA"), given.text("TLS_NAME")
    if name and not ca:
        raise BadInput("PHLOX_TLS_NAME needs PHLOX_TLS_CA, which turns TLS on")
    return Tls(ca, name) if ca else None


def _fix_tls(given: Given) -> bool:
    """It follows gRPC's unless it is set, so that no token goes in clear by an oversight."""
    has_identity = bool(given.text("TLS_CERT"))
    is_on = given.choice("FIX_TLS", ("ON", "OFF") if has_identity else ("OFF", "ON")) == "ON"
    if is_on and not has_identity:
        raise BadInput("PHLOX_FIX_TLS=on needs PHLOX_TLS_CERT and PHLOX_TLS_KEY")
    return is_on


def _kafka_security(given: Given) -> KafkaSecurity:
    sasl = given.choice("KAFKA_SASL", ("OFF", "PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512"))
    security = KafkaSecurity(
        tls=given.choice("KAFKA_TLS", ("OFF", "ON")) == "ON",
        ca=given.authority("KAFKA_CA"),
        identity=given.identity("KAFKA_CERT", "KAFKA_KEY"),
        sasl="" if sasl == "OFF" else sasl,
        username=given.text("KAFKA_USERNAME"),
        password=given.secret("KAFKA_PASSWORD"),
    )
    if not security.tls and (security.ca or security.identity):
        raise BadInput("PHLOX_KAFKA_CA and PHLOX_KAFKA_CERT need PHLOX_KAFKA_TLS=on")
    if not bool(security.sasl) == bool(security.username) == bool(security.password):
        raise BadInput(
            "PHLOX_KAFKA_SASL, PHLOX_KAFKA_USERNAME and PHLOX_KAFKA_PASSWORD must be set together"
        )
    return security


def _hours(given: Given) -> Hours:
    hours = Hours(
        start=given.clock("SCHEDULE_START", Hours.start),
        open=given.clock("SCHEDULE_OPEN", Hours.open),
        close=given.clock("SCHEDULE_CLOSE", Hours.close),
        late_close=given.clock("SCHEDULE_LATE_CLOSE", Hours.late_close),
        early_close=given.clock("SCHEDULE_EARLY_CLOSE", Hours.early_close),
        early_late_close=given.clock("SCHEDULE_EARLY_LATE_CLOSE", Hours.early_late_close),
        holidays=given.dates("SCHEDULE_HOLIDAYS"),
    )
    for first, second in (
        ("start", "open"),
        ("open", "close"),
        ("close", "late_close"),
        ("open", "early_close"),
        ("early_close", "early_late_close"),
    ):
        if getattr(hours, second) < getattr(hours, first):
            raise BadInput(
                f"PHLOX_SCHEDULE_{second.upper()} must be no earlier than"
                f" PHLOX_SCHEDULE_{first.upper()}, {getattr(hours, first)},"
                f" not {getattr(hours, second)}"
            )
    return hours
