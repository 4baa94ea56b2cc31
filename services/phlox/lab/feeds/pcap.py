"""Writing what a receiver saw as a pcap file, under IPv4 headers that are made up to match."""

import struct
import time
from collections import Counter
from contextlib import suppress
from socket import IPPROTO_TCP, IPPROTO_UDP, inet_aton
from typing import BinaryIO

from phlox.client.numbered import Address

_FILE = struct.Struct("<IHHiIII")
_RECORD = struct.Struct("<IIII")
_IP = struct.Struct(">BxHxxHBBH4s4s")
_UDP = struct.Struct(">HHHxx")
_TCP = struct.Struct(">HHIIBBH4x")

_MAGIC, _ETHERNET = 0xA1B2C3D4, 1
_ETHERNET_HEADER = bytes(12) + b"\x08\x00"
_DO_NOT_FRAGMENT, _PUSH_AND_ACK = 0x4000, 0x18
_SEGMENT_BYTES = 2**15


class Pcap:
    """`udp` and `tcp` are taps for the receivers."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._sent: Counter[tuple[Address, Address]] = Counter()
        file.write(_FILE.pack(_MAGIC, 2, 4, 0, 0, 2**18, _ETHERNET))

    def udp(self, data: bytes, source: Address, destination: Address) -> None:
        header = _UDP.pack(source[1], destination[1], _UDP.size + len(data))
        self._write(IPPROTO_UDP, header + data, source, destination)

    def tcp(self, data: bytes, source: Address, destination: Address) -> None:
        for start in range(0, len(data), _SEGMENT_BYTES):
            segment = data[start : start + _SEGMENT_BYTES]
            numbers = self._sent[source, destination], self._sent[destination, source]
            sequence, acknowledged = ((number + 1) % 2**32 for number in numbers)
            ports = source[1], destination[1]
            header = _TCP.pack(*ports, sequence, acknowledged, 5 << 4, _PUSH_AND_ACK, 0xFFFF)
            self._sent[source, destination] += len(segment)
            self._write(IPPROTO_TCP, header + segment, source, destination)

    def _write(self, protocol: int, payload: bytes, source: Address, destination: Address) -> None:
        before = 0x45, _IP.size + len(payload), _DO_NOT_FRAGMENT, 64, protocol
        hosts = _host(source), _host(destination)
        checksum = -int.from_bytes(_IP.pack(*before, 0, *hosts)) % 0xFFFF
        frame = _ETHERNET_HEADER + _IP.pack(*before, checksum, *hosts) + payload
        seconds, micros = divmod(time.time_ns() // 1_000, 1_000_000)
        self._file.write(_RECORD.pack(seconds, micros, len(frame), len(frame)) + frame)


def _host(address: Address) -> bytes:
    """An IPv6 host is written as 0.0.0.0."""
    with suppress(OSError):
        return inet_aton(address[0])
    return bytes(4)
