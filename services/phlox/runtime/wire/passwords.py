"""SoupBinTCP's passwords, and the form in which they are kept.

Ten case-blind characters hold only 50 random bits, too few for the plain SHA-256 that keeps a
token. So the hash is a slow one, and a password opens nothing but the feeds.
"""

import re
import secrets
from hashlib import pbkdf2_hmac

_ALPHABET = "ABCDEFGHJKLMNPQRSTUVWXYZ23456789"
_ROUNDS = 20_000


def new_password() -> str:
    return "".join(secrets.choice(_ALPHABET) for _ in range(10))


def is_password(text: str) -> bool:
    return re.fullmatch(r"[!-~]{1,10}", text) is not None


def hash_password(password: str) -> str:
    return pbkdf2_hmac("sha256", password.upper().encode(), b"phlox soup 1", _ROUNDS).hex()
