"""A class's settings: each one's default, and the bounds that its rule allows."""

from typing import Final

from phlox.engine.messages import ClassSettings, Reason
from phlox.engine.refusal import Refusal

ROUTE_TIMER_MS: Final = 200


class Settings:
    """Checks the given settings, and writes the defaults into them."""

    def __init__(self, given: ClassSettings) -> None:
        self.route_timer_ms = given.route_timer_ms = _within(
            "route_timer_ms (Options 5, Section 4(a))",
            given.route_timer_ms,
            ROUTE_TIMER_MS,
            0,
            1_000,
        )
        self.small_order_size = given.small_order_size = _within(
            "small_order_size (Options 3, Section 10(a)(1)(D))", given.small_order_size, 5, 0, 5
        )
        self.largest_order = given.largest_order = _within(
            "largest_order", given.largest_order, 999_999, 1, 9_999_999
        )


def _within(name: str, value: int | None, default: int, least: int, most: int) -> int:
    if value is None:
        return default
    if not least <= value <= most:
        raise Refusal(Reason.MALFORMED, f"{name} must be from {least:,} to {most:,}, not {value:,}")
    return value
