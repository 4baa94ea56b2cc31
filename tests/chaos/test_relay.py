import socket

import pytest

from phlox.lab.chaos.relay import Relay
from phlox.lab.cluster import free_base_port
from phlox.lab.cluster.ports import HOST, is_listening


def test_a_cut_holds_both_directions_in_silence_until_it_is_mended():
    port = free_base_port()
    with (
        socket.create_server((HOST, port + 1)) as listener,
        Relay([(port, port + 1)]) as relay,
        socket.create_connection((HOST, port)) as client,
        listener.accept()[0] as server,
    ):
        client.sendall(b"before")
        assert server.recv(100) == b"before"

        relay.cut()
        for end in (client, server):
            end.sendall(b"late")
        for end in (client, server):
            end.settimeout(0.2)
            with pytest.raises(TimeoutError):
                end.recv(100)
            end.settimeout(30)

        relay.mend()
        assert client.recv(100) == server.recv(100) == b"late"
        client.close()
        assert server.recv(100) == b""
    assert not is_listening(port)
