"""The store in Redis. A field's value is its version, a space, and JSON."""

from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from typing import Any

from redis import AuthenticationError, RedisError
from redis.asyncio import Redis

from phlox.risk.store import Entry
from phlox.runtime.errors import BadInput, Unavailable
from phlox.runtime.settings import Settings

# The version of the keys' format.
_FORMAT = "v1"
_TIMEOUT_SECONDS = 2

# KEYS: the marks, then each entry's key. ARGV: partition, since, until, then each entry's field,
# version and value.
_WRITE = """
local mark = tonumber(redis.call('HGET', KEYS[1], ARGV[1]) or '0')
if mark < tonumber(ARGV[2]) then return 0 end
for i = 2, #KEYS do
  local field, version, value = ARGV[3 * i - 2], ARGV[3 * i - 1], ARGV[3 * i]
  local old = redis.call('HGET', KEYS[i], field) or ''
  if (tonumber(string.match(old, '^%d+')) or -1) < tonumber(version) then
    redis.call('HSET', KEYS[i], field, version .. ' ' .. value)
  end
end
if mark < tonumber(ARGV[3]) then redis.call('HSET', KEYS[1], ARGV[1], ARGV[3]) end
return 1
"""


class RedisStore:
    def __init__(self, redis: Redis, prefix: str) -> None:
        self._redis = redis
        self._prefix = f"{prefix}:{_FORMAT}:"
        self._write = redis.register_script(_WRITE)

    async def write(self, partition: int, since: int, until: int, entries: Sequence[Entry]) -> bool:
        keys = [self._prefix + key for key in ["marks", *(entry.key for entry in entries)]]
        values = [value for entry in entries for value in entry[1:]]
        try:
            return bool(await self._write(keys, [partition, since, until, *values]))
        except (RedisError, OSError) as error:
            raise _unavailable(error) from None

    async def read(self, keys: Sequence[str]) -> list[str]:
        try:
            async with self._redis.pipeline(transaction=False) as pipeline:
                for key in keys:
                    pipeline.hvals(self._prefix + key)
                found = await pipeline.execute()
        except (RedisError, OSError) as error:
            raise _unavailable(error) from None
        return [value.partition(" ")[2] for values in found for value in values]


@asynccontextmanager
async def connect(settings: Settings) -> AsyncIterator[RedisStore]:
    """It connects at the first use, so the service starts while Redis is down."""
    redis = redis_client(settings)
    try:
        yield RedisStore(redis, settings.prefix)
    finally:
        await redis.aclose()


def redis_client(settings: Settings) -> Redis:
    if settings.redis_ca and not settings.redis_url.startswith("rediss://"):
        raise BadInput("PHLOX_REDIS_CA needs a PHLOX_REDIS_URL that begins with rediss://")
    trust: dict[str, Any] = {"ssl_ca_certs": settings.redis_ca} if settings.redis_ca else {}
    try:
        return Redis.from_url(
            settings.redis_url,
            password=settings.redis_password or None,
            decode_responses=True,
            protocol=2,
            socket_timeout=_TIMEOUT_SECONDS,
            socket_connect_timeout=_TIMEOUT_SECONDS,
            **trust,
        )
    except ValueError:
        # The library's words may repeat a password that the URL holds.
        raise BadInput(
            "PHLOX_REDIS_URL must be like redis://HOST:PORT/0, or rediss:// for TLS"
        ) from None


def _unavailable(error: Exception) -> Unavailable:
    if isinstance(error, AuthenticationError):
        return Unavailable("Redis: PHLOX_REDIS_PASSWORD is wrong or missing")
    if "CERTIFICATE_VERIFY_FAILED" in str(error):
        return Unavailable(
            "Redis: its certificate is not from PHLOX_REDIS_CA, or not for that host"
        )
    return Unavailable(f"Redis: {error}")
