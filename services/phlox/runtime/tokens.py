"""What a token is, and the form in which it is kept."""

import re
from hashlib import sha256

SHORTEST_TOKEN = 16


def is_token(text: str) -> bool:
    return re.fullmatch(rf"[!-~]{{{SHORTEST_TOKEN},256}}", text) is not None


def hash_token(token: str) -> str:
    return sha256(token.encode()).hexdigest()
