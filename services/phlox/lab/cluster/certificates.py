"""A throwaway certificate authority and one certificate from it, for local runs and tests."""

from collections.abc import Sequence
from pathlib import Path

import trustme
from cryptography.hazmat.primitives import serialization

from phlox.lab.cluster.files import write_whole
from phlox.lab.cluster.ports import HOST


def make_certificates(directory: Path, names: Sequence[str] = (HOST, "localhost")) -> None:
    """Writes ca.crt, tls.crt and tls.key, as a Kubernetes Secret names them. The authority's own
    key is not kept, so it can sign nothing more."""
    authority = trustme.CA(organization_name="Phlox")
    issued = authority.issue_cert(*names, organization_name="Phlox")
    # Java reads a key only as PKCS #8.
    key = serialization.load_pem_private_key(issued.private_key_pem.bytes(), None).private_bytes(
        serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    write_whole(directory / "tls.key", key.decode())
    write_whole(directory / "tls.crt", issued.cert_chain_pems[0].bytes().decode())
    write_whole(directory / "ca.crt", authority.cert_pem.bytes().decode())
