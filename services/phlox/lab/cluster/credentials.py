"""A secure cluster's certificates and passwords, and the settings that name them."""

import secrets
from pathlib import Path

from phlox.lab.cluster.files import write_whole

KAFKA_USER = "phlox"


class Credentials:
    def __init__(self, directory: Path) -> None:
        self.ca = directory / "ca.crt"
        self.certificate = directory / "tls.crt"
        self.key = directory / "tls.key"
        self.kafka_password = directory / "kafka.password"
        self.redis_password = directory / "redis.password"

    def make(self) -> None:
        """Whatever is not there yet."""
        # Every service imports this module, and only this step needs the library.
        from phlox.lab.cluster.certificates import make_certificates

        if not self.ca.exists():
            make_certificates(self.ca.parent)
        for path in (self.kafka_password, self.redis_password):
            if not path.exists():
                write_whole(path, secrets.token_hex(24))

    def environment(self) -> dict[str, str]:
        return {
            "PHLOX_TLS_CA": str(self.ca),
            "PHLOX_TLS_CERT": str(self.certificate),
            "PHLOX_TLS_KEY": str(self.key),
            "PHLOX_KAFKA_TLS": "on",
            "PHLOX_KAFKA_CA": str(self.ca),
            "PHLOX_KAFKA_SASL": "PLAIN",
            "PHLOX_KAFKA_USERNAME": KAFKA_USER,
            "PHLOX_KAFKA_PASSWORD_FILE": str(self.kafka_password),
            "PHLOX_REDIS_CA": str(self.ca),
            "PHLOX_REDIS_PASSWORD_FILE": str(self.redis_password),
        }
