"""The files that TLS needs. Each is checked when it is named, as the libraries say little later."""

import ssl
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import NoReturn

from phlox.runtime.errors import BadInput


@dataclass(frozen=True)
class Tls:
    """How a client checks a server. `ca` is a PEM file, and without one the public authorities are
    trusted. `name` is what the certificate must name, if that is not the host that is dialled."""

    ca: str | PathLike[str] = ""
    name: str = ""


@dataclass(frozen=True)
class Identity:
    """The PEM files of a certificate, followed by any intermediates, and of its private key."""

    certificate: str
    key: str


def read_file(path: str | PathLike[str], source: str) -> bytes:
    """An error names `source` and not the path, which by mistake may be the secret itself."""
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise BadInput(f"{source} names a file that cannot be read: {error.strerror}") from None


def read_certificates(path: str | PathLike[str], source: str) -> bytes:
    content = read_file(path, source)
    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(path)
    except ssl.SSLError:
        raise BadInput(f"{source} names a file that holds no PEM certificate") from None
    return content


def check_identity(identity: Identity, certificate_source: str, key_source: str) -> None:
    def refuse_passphrase() -> NoReturn:
        raise BadInput(f"{key_source} names a key with a passphrase: give one without")

    read_certificates(identity.certificate, certificate_source)
    read_file(identity.key, key_source)
    try:
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(identity.certificate, identity.key, refuse_passphrase)
    except ssl.SSLError:
        raise BadInput(
            f"{key_source} must name the PEM private key of the certificate in {certificate_source}"
        ) from None
