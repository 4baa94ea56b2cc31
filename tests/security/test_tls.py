"""TLS on real gRPC ports, and the settings of every link."""

import asyncio
from pathlib import Path

import pytest
from cryptography.hazmat.primitives import serialization

from phlox.client import CallFailed, Client, Tls, Unknown
from phlox.lab.cluster.certificates import make_certificates
from phlox.lab.embedded import Embedded
from phlox.risk.redis_store import redis_client
from phlox.runtime.bus.kafka_config import producer_config
from phlox.runtime.errors import BadInput
from phlox.runtime.rpc.network import Sockets
from phlox.runtime.settings import Settings
from phlox.runtime.tls import Identity
from tests.support.exchange import CALL, open_market, token

SECRET = "a-secret-of-some-length"


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    make_certificates(Path("ours"), ["127.0.0.1", "phlox.test"])
    make_certificates(Path("theirs"))
    Path("secret").write_text(f"{SECRET}\n")
    Path("empty").touch()
    key = serialization.load_pem_private_key(Path("ours/tls.key").read_bytes(), None)
    locked = serialization.BestAvailableEncryption(b"passphrase")
    pem = key.private_bytes(serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, locked)
    Path("locked.key").write_bytes(pem)


def read(words):
    return Settings.from_environment(dict(f"PHLOX_{each}".split("=") for each in words.split()))


async def buy(exchange, **options):
    async with Client(exchange.access.at("order-entry"), token("bob"), **options) as client:
        return (await client.buy(CALL, 1, "1.00")).status


def test_a_client_trades_only_with_a_certificate_that_it_trusts():
    async def check():
        network = Sockets(Tls("ours/ca.crt"), Identity("ours/tls.crt", "ours/tls.key"))
        async with Embedded(network=network) as exchange:
            await open_market(exchange.access)
            for tls in "ours/ca.crt", Path("ours/ca.crt"), Tls("ours/ca.crt", "phlox.test"):
                assert await buy(exchange, tls=tls) == "open"
            for tls, cause in (
                ("theirs/ca.crt", "not from an authority that is trusted"),
                (True, "not from an authority that is trusted"),
                (Tls("ours/ca.crt", "other.test"), "is for another name"),
            ):
                with pytest.raises(CallFailed, match=cause):
                    await buy(exchange, tls=tls)
            with pytest.raises(Unknown, match="if it speaks TLS"):
                await buy(exchange, timeout=1.5)

    asyncio.run(check())


def test_a_client_that_wants_tls_never_falls_back():
    async def check():
        async with Embedded() as exchange:
            await open_market(exchange.access)
            with pytest.raises(CallFailed, match="does not speak TLS"):
                await buy(exchange, tls="ours/ca.crt")

    asyncio.run(check())


def test_a_client_names_a_bad_file_at_once():
    with pytest.raises(BadInput, match="tls=nowhere names a file that cannot be read: No such"):
        Client("127.0.0.1:1", SECRET, tls="nowhere")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("TLS_CERT=ours/tls.crt", "PHLOX_TLS_CERT and PHLOX_TLS_KEY must be set together"),
        (f"TLS_CERT=ours/tls.crt TLS_KEY={SECRET}", "PHLOX_TLS_KEY .* cannot be read: No such"),
        ("TLS_CERT=secret TLS_KEY=ours/tls.key", "PHLOX_TLS_CERT .* no PEM certificate"),
        ("TLS_CERT=ours/tls.crt TLS_KEY=theirs/tls.key", "PHLOX_TLS_KEY must name the PEM"),
        ("TLS_CERT=ours/tls.crt TLS_KEY=locked.key", "PHLOX_TLS_KEY .* passphrase"),
        ("TLS_CA=ours", "PHLOX_TLS_CA .* cannot be read: Is a directory"),
        ("TLS_CA=empty", "PHLOX_TLS_CA .* no PEM certificate"),
        ("TLS_NAME=phlox.test", "needs PHLOX_TLS_CA"),
        ("KAFKA_CA=ours/ca.crt", "need PHLOX_KAFKA_TLS=on"),
        ("KAFKA_SASL=GSSAPI", "PHLOX_KAFKA_SASL must be one of"),
        (f"KAFKA_USERNAME=me KAFKA_PASSWORD={SECRET}", "must be set together"),
        ("REDIS_CA=ours/ca.crt", "begins with rediss://"),
        (f"REDIS_URL=redis://:{SECRET}/@host", "PHLOX_REDIS_URL must be like"),
        (f"REDIS_PASSWORD_FILE={SECRET}", "PHLOX_REDIS_PASSWORD_FILE .* cannot be read"),
        ("KAFKA_PASSWORD_FILE=empty", "PHLOX_KAFKA_PASSWORD_FILE names an empty file"),
        (f"STAFF_TOKEN={SECRET} STAFF_TOKEN_FILE=secret", "not both"),
        (f"STAFF_TOKEN_HASHES={SECRET}", "PHLOX_STAFF_TOKEN_HASHES must be SHA-256"),
    ],
)
def test_a_wrong_setting_is_named_and_no_secret_is(words, cause):
    with pytest.raises(BadInput, match=cause) as raised:
        redis_client(read(words))
    assert SECRET not in str(raised.value)


def test_a_secret_may_come_from_a_file_and_is_never_printed():
    names = "STAFF_TOKEN", "AWAY_TOKEN", "REDIS_PASSWORD", "KAFKA_PASSWORD"
    sasl = "KAFKA_SASL=plain KAFKA_USERNAME=me "
    settings = read(sasl + " ".join(f"{name}_FILE=secret" for name in names))
    assert settings == read(sasl + " ".join(f"{name}={SECRET}" for name in names))
    assert SECRET not in repr(settings)


def test_kafka_may_be_shown_a_certificate_instead_of_a_password():
    settings = read("KAFKA_TLS=on KAFKA_CERT=ours/tls.crt KAFKA_KEY=ours/tls.key")
    config = producer_config(settings, for_events=True)
    assert config["security.protocol"] == "ssl"
    assert config["ssl.certificate.location"] == "ours/tls.crt"
    assert config["ssl.key.location"] == "ours/tls.key"
