"""Reading PHLOX_* variables. An error names the variable, and repeats no secret."""

import json
import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import date, time
from typing import Any

from phlox.runtime.errors import BadInput
from phlox.runtime.tls import Identity, check_identity, read_certificates, read_file
from phlox.runtime.tokens import SHORTEST_TOKEN, is_token

MOST_HOLIDAYS = 366
_NAME = re.compile(r"[A-Za-z0-9_-]{1,32}")


class Given:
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

    def secret(self, name: str) -> str:
        """From the variable, or from the file that its twin ending in _FILE names."""
        path = self.text(f"{name}_FILE")
        if not path:
            return self.text(name)
        if self.text(name):
            raise BadInput(f"set PHLOX_{name} or PHLOX_{name}_FILE, not both")
        secret = read_file(path, f"PHLOX_{name}_FILE").decode(errors="replace").strip()
        if not secret:
            raise BadInput(f"PHLOX_{name}_FILE names an empty file")
        return secret

    def hashes(self, name: str) -> tuple[str, ...]:
        words = self.secret(name).lower().replace(",", " ").split()
        if not all(re.fullmatch(r"[0-9a-f]{64}", word) for word in words):
            raise BadInput(f"PHLOX_{name} must be SHA-256 digests of 64 hex digits, with commas")
        return tuple(words)

    def authority(self, name: str) -> str:
        """The path of a PEM file of certificates to trust."""
        path = self.text(name)
        if path:
            read_certificates(path, f"PHLOX_{name}")
        return path

    def identity(self, certificate: str, key: str) -> Identity | None:
        identity = Identity(self.text(certificate), self.text(key))
        if not identity.certificate and not identity.key:
            return None
        if not identity.certificate or not identity.key:
            raise BadInput(f"PHLOX_{certificate} and PHLOX_{key} must be set together")
        check_identity(identity, f"PHLOX_{certificate}", f"PHLOX_{key}")
        return identity

    def token(self, name: str) -> str:
        token = self.secret(name)
        if token and not is_token(token):
            raise BadInput(
                f"PHLOX_{name} must be {SHORTEST_TOKEN} to 256 ASCII characters, without spaces"
            )
        return token

    def mapping(self, name: str) -> dict[str, Any]:
        try:
            value = json.loads(self.secret(name) or "{}")
        except ValueError:
            value = None
        if not isinstance(value, dict):
            # It may hold a password, so it is not repeated.
            raise BadInput(f"PHLOX_{name} must be a JSON object")
        return value

    def _wrong(self, name: str, wanted: str) -> BadInput:
        return BadInput(f"PHLOX_{name} must be {wanted}, not {self.text(name)[:40]!r}")
