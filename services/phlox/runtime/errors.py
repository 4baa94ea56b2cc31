"""Errors that a person can act on. The command prints them without a traceback."""


class PhloxError(Exception):
    """Something failed, and the message says what."""


class BadInput(PhloxError):
    """A file, argument or setting is wrong. The message names the place and the cause."""


class Unavailable(PhloxError):
    """Kafka or Redis did not answer. A write that fails so may still have happened."""


class NewerRelease(PhloxError):
    """Only a newer release can match this. To pass over it would be to disagree with one."""


class OutOfRange(PhloxError):
    """The log does not hold the place that was asked for."""


def check_range(what: str, value: float, least: float, most: float) -> None:
    if not least <= value <= most:
        raise BadInput(f"{what} must be from {least:,} to {most:,}, not {value:,}")
