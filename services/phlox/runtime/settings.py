"""A service's settings, which come from PHLOX_* environment variables. See docs/operating.md."""

import json
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, time
from typing import Any, Self

from phlox.runtime.errors import BadInput

SHORTEST_TOKEN = 16
MOST_HOLIDAYS = 366
_NAME = re.compile(r"[A-Za-z0-9_-]{1,32}")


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
class Settings:
    host: str = "127.0.0.1"
    port: int = 0
    metrics_port: int = 0
    log_level: str = "INFO"
    staff_token: str = field(default="", repr=False)

    kafka: str = "127.0.0.1:9092"
    kafka_options: Mapping[str, Any] = field(default_factory=dict, repr=False)
    redis_url: str = field(default="redis://127.0.0.1:6379", repr=False)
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

    schedule: bool = False
    hours: Hours = Hours()

    @classmethod
    def from_environment(cls, environment: Mapping[str, str]) -> Self:
        given = _Given(environment)
        return cls(
            host=given.text("HOST", cls.host),
            port=given.number("PORT", cls.port, 0, 65_535),
            metrics_port=given.number("METRICS_PORT", cls.metrics_port, 0, 65_535),
            log_level=given.choice("LOG_LEVEL", ("INFO", "DEBUG", "WARNING", "ERROR")),
            staff_token=given.token("STAFF_TOKEN"),
            kafka=given.text("KAFKA", cls.kafka),
            kafka_options=given.mapping("KAFKA_OPTIONS"),
            redis_url=given.text("REDIS_URL", cls.redis_url),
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
            schedule=given.choice("SCHEDULE", ("OFF", "ON")) == "ON",
            hours=_hours(given),
        )


def required(name: str, token: str) -> str:
    if not token:
        raise BadInput(f"PHLOX_{name} must be set: there is no default token")
    return token


class _Given:
    def __init__(self, environment: Mapping[str, str]) -> None:
        self._environment = environment

    def text(self, name: str, default: str = "") -> str:
        return self._environment.get(f"PHLOX_{name}", "").strip() or default

    def number(self, name: str, default: int, least: int, most: int) -> int:
        text = self.text(name, str(default))
        if not re.fullmatch(r"[0-9]{1,15}", text) or not least <= int(text) <= most:
            raise self._wrong(name, f"a whole number from {least:,} to {most:,}")
        return int(text)

    def numbers(self, name: str) -> tuple[int, ...]:
        words = self.text(name).replace(",", " ").split()
        if not all(re.fullmatch(r"[0-9]{1,4}", word) for word in words):
            raise self._wrong(name, "a list of partitions such as 0,1,2")
        return tuple(sorted({int(word) for word in words}))

    def name(self, name: str, default: str) -> str:
        if not _NAME.fullmatch(self.text(name, default)):
            raise self._wrong(name, '1 to 32 letters, digits, "_" or "-"')
        return self.text(name, default)

    def choice(self, name: str, choices: tuple[str, ...]) -> str:
        chosen = self.text(name, choices[0]).upper()
        if chosen not in choices:
            raise self._wrong(name, f"one of {', '.join(choices)}")
        return chosen

    def clock(self, name: str, default: time) -> time:
        text = self.text(name, str(default))
        if not re.fullmatch(r"([01]?[0-9]|2[0-3])(:[0-5][0-9]){1,2}", text):
            raise self._wrong(name, "a time of day such as 09:30")
        hour, minute, second = map(int, f"{text}:0".split(":")[:3])
        return time(hour, minute, second)

    def dates(self, name: str) -> frozenset[date]:
        words = self.text(name).replace(",", " ").split()
        with suppress(ValueError):
            if len(words) <= MOST_HOLIDAYS:
                return frozenset(map(date.fromisoformat, words))
        raise self._wrong(name, f"a list of up to {MOST_HOLIDAYS} dates such as 2025-01-09")

    def token(self, name: str) -> str:
        token = self.text(name)
        if token and not is_token(token):
            raise BadInput(
                f"PHLOX_{name} must be {SHORTEST_TOKEN} to 256 ASCII characters, without spaces"
            )
        return token

    def mapping(self, name: str) -> dict[str, Any]:
        try:
            value = json.loads(self.text(name, "{}"))
        except ValueError:
            value = None
        if not isinstance(value, dict):
            # It may hold a password, so it is not repeated.
            raise BadInput(f"PHLOX_{name} must be a JSON object")
        return value

    def _wrong(self, name: str, wanted: str) -> BadInput:
        return BadInput(f"PHLOX_{name} must be {wanted}, not {self.text(name)[:40]!r}")


def _hours(given: _Given) -> Hours:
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


def is_token(text: str) -> bool:
    return re.fullmatch(rf"[!-~]{{{SHORTEST_TOKEN},256}}", text) is not None
