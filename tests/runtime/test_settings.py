"""Settings from the environment."""

import pytest

from phlox.lab.access import Access
from phlox.runtime.errors import BadInput
from phlox.runtime.settings import Settings

SECRET = "a-secret-of-some-length"


def read(**given):
    return Settings.from_environment({f"PHLOX_{name}": value for name, value in given.items()})


def test_by_default_it_binds_to_loopback_and_has_no_token():
    assert read() == read(PORT=" ", HOST="") == Settings()
    assert (read().host, read().staff_token) == ("127.0.0.1", "")


def test_values_are_read():
    assert read(PORT=" 80 ", LOG_LEVEL="debug", SERVES="3, 1,3", KAFKA_OPTIONS='{"a": 1}') == (
        Settings(port=80, log_level="DEBUG", serves=(1, 3), kafka_options={"a": 1})
    )


@pytest.mark.parametrize(
    ("name", "value", "wanted"),
    [
        ("PORT", "65536", "a whole number from 0 to 65,535"),
        ("PORT", "-1", "a whole number"),
        ("METRICS_PORT", "²", "a whole number"),
        ("PARTITIONS", "0", "a whole number from 1"),
        ("SESSION_MS", "9" * 5_000, "a whole number"),
        ("LOG_LEVEL", "loud", "one of INFO"),
        ("PREFIX", "a:b", "1 to 32 letters"),
        ("LANE", "x" * 33, "1 to 32 letters"),
        ("SERVES", "0-3", "a list of partitions"),
        ("KAFKA_OPTIONS", "[]", "a JSON object"),
        ("STAFF_TOKEN", "short", "16 to 256"),
        ("AWAY_TOKEN", "sixteen letters with spaces", "16 to 256"),
    ],
    ids=lambda value: value[:12],
)
def test_a_wrong_value_is_named(name, value, wanted):
    with pytest.raises(BadInput, match=f"^PHLOX_{name} must be {wanted}") as raised:
        read(**{name: value})
    assert len(str(raised.value)) < 150


@pytest.mark.parametrize("name", ["STAFF_TOKEN", "KAFKA_OPTIONS"])
def test_an_error_repeats_no_secret(name):
    with pytest.raises(BadInput) as raised:
        read(**{name: f"{SECRET} !"})
    assert SECRET not in str(raised.value)


def test_printing_shows_no_secret():
    assert SECRET not in repr(read(STAFF_TOKEN=SECRET, AWAY_TOKEN=SECRET, REDIS_URL=SECRET))


def test_access_names_the_variable_that_it_lacks():
    with pytest.raises(BadInput, match="PHLOX_STAFF_TOKEN must be set"):
        Access.from_environment({})
    with pytest.raises(BadInput, match="PHLOX_MARKET_DATA must give the address"):
        Access.from_environment({"PHLOX_STAFF_TOKEN": SECRET}).market_data()
