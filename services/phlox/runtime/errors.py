"""Errors that a person can act on. The command prints them without a traceback."""


class PhloxError(Exception):
    """Something failed, and the message says what."""


class BadInput(PhloxError):
    """A file, argument or setting is wrong. The message names the place and the cause."""
