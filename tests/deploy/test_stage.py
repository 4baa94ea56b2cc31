"""The stage maps what it says it does, and does not pass a container that is broken."""

import pytest

from phlox.runtime.errors import PhloxError
from tests.deploy.stage import Container, Exec, Http, Stage, Tcp

IMAGE = "phlox:0.1.0"
SERVER = ["python", "-m", "http.server", "--bind", "0.0.0.0", "8000"]


@pytest.fixture
def stage(tmp_path):
    with Stage(tmp_path) as stage:
        yield stage


def test_only_addresses_and_paths_are_mapped(stage, tmp_path):
    stage.name_host("redis")
    stage.name_host("kafka-0.kafka", "broker")
    text = "redis://redis:6379 my-redis:1 redis kafka-0.kafka A://:9 0.0.0.0 /data/a /database"
    job = Container("job", IMAGE, ["cat", "/etc/x"], files={"/etc/x": text}, volumes={"/data": "d"})
    redis, broker, own = map(stage.address, ("redis", "broker", "job"))
    assert stage.run(job) == (
        f"redis://{redis}:6379 my-redis:1 redis {broker} A://{own}:9 {own}"
        f" {tmp_path}/containers/job/data/a /database"
    )


def test_a_job_that_fails_shows_its_log(stage):
    with pytest.raises(PhloxError, match=r"(?s)status 3.*no luck"):
        stage.run(Container("job", IMAGE, ["sh", "-c", "echo no luck; exit 3"]))


def test_a_container_that_ends_is_never_ready(stage):
    stage.start(Container("brief", IMAGE, ["true"], probe=Exec(["false"])))
    with pytest.raises(PhloxError, match="brief has ended"):
        stage.wait_ready("brief")


def test_two_share_a_port_and_both_end_with_the_stage(tmp_path):
    under_a_shell = ["sh", "-c", " ".join(SERVER) + "; true"]
    with Stage(tmp_path) as stage:
        stage.start(Container("one", IMAGE, SERVER, probe=Http(8000, "/")))
        stage.start(Container("two", IMAGE, under_a_shell, ports=[8000]))
        stage.wait_ready("one", "two")
        assert not Http(8000, "/absent")(stage, "one")
        assert Tcp(8000)(stage, "two")
    assert not Tcp(8000)(stage, "one")
    assert not Tcp(8000)(stage, "two")
