"""`phlox health`, against a real port."""

import asyncio

import pytest

from phlox.cli.main import main
from phlox.lab.cluster import free_base_port
from phlox.runtime.rpc.network import Sockets


class Service:
    ready = False

    def attach(self, server):
        pass

    def is_ready(self):
        return self.ready


@pytest.mark.parametrize(("ready", "statuses"), [(False, [1, 0]), (True, [0, 0])])
def test_readiness_follows_the_service_and_liveness_does_not(ready, statuses, monkeypatch):
    async def ask():
        service = Service()
        service.ready = ready
        async with Sockets().listen(service, "127.0.0.1", 0) as address:
            monkeypatch.setenv("PHLOX_HEALTH_PORT", address.partition(":")[2])
            return [await asyncio.to_thread(main, ["health", *more]) for more in ([], ["--live"])]

    assert asyncio.run(ask()) == statuses


def test_a_service_that_is_not_there_is_not_live(capsys):
    assert main(["health", "--live", "--port", str(free_base_port())]) == 1
    assert capsys.readouterr().out == "UNAVAILABLE\n"


def test_a_port_is_needed(capsys):
    assert main(["health"]) == 2
    assert "PHLOX_HEALTH_PORT" in capsys.readouterr().err
