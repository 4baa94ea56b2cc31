"""A class's settings: each one's default, and the bounds that its rule allows."""

from typing import Final

from phlox.engine.messages import Band, ClassSettings, Reason
from phlox.engine.prices import CENT, DOLLAR, HIGHEST_PRICE, dollars
from phlox.engine.refusal import Refusal, check_count

ROUTE_TIMER_MS: Final = 200
LARGEST_SIZE: Final = 9_999_999
MOST_BANDS: Final = 32

# The default, the least, the most, and the rule.
_NUMBERS: Final = {
    "route_timer_ms": (ROUTE_TIMER_MS, 1, 1_000, "Options 5, Section 4(a)"),
    "small_order_size": (5, 0, 5, "Options 3, Section 10(a)(1)(D)"),
    "largest_order": (999_999, 10_000, LARGEST_SIZE, "the size limit"),
    "low_price_protection_percent": (100, 1, 1_000, "Options 3, Section 15(a)"),
    "price_protection_percent": (50, 1, 1_000, "Options 3, Section 15(a)"),
    "market_order_spread": (5 * DOLLAR, CENT, HIGHEST_PRICE, "Options 3, Section 15(a)"),
    "quote_width": (5 * DOLLAR, CENT, HIGHEST_PRICE, "Options 2, Section 4(c)(1)"),
    "trade_range_posting_ms": (200, 1, 1_000, "Options 3, Section 15(a)"),
    "trade_range_iterations": (5, 1, 100, "Options 3, Section 15(a)"),
    "exhaust_timer_ms": (100, 1, 1_000, "Options 3, Section 6(a)(2)(B)(2)"),
    "exhaust_posting_ms": (200, 1, 10_000, "Options 3, Section 6(a)(2)(B)(2)(g)(6)"),
    "opening_delay_ms": (100, 100, 5_000, "Options 3, Section 8"),
    "opening_quorum_ms": (120_000, 1, 120_000, "Options 3, Section 8"),
    "imbalance_timer_ms": (200, 1, 3_000, "Options 3, Section 8(k)"),
    "pixl_period_ms": (100, 100, 1_000, "Options 3, Section 13(b)(1)"),
    "solicitation_period_ms": (500, 100, 1_000, "Rule 1081(ii)(A)(4)"),
    "last_auction_ms": (2_000, 2_000, 10_000, "Options 3, Section 13(a)"),
    "coop_delay_ms": (0, 0, 60_000, "Options 3, Section 14(d)(ii)"),
    "coop_timer_ms": (100, 0, 600_000, "Options 3, Section 14(d)(ii)(A)"),
    "cola_timer_ms": (100, 1, 5_000, "Options 3, Section 14(e)"),
    "legging_interval_ms": (500, 1, 1_000, "Options 3, Section 14(f)(iii)(C)"),
    "complex_range_percent": (5, 3, 1_000, "Options 3, Section 16"),
    "complex_range_amount": (10 * CENT, 0, HIGHEST_PRICE, "Options 3, Section 16"),
    "vertical_buffer": (10 * CENT, 0, HIGHEST_PRICE, "Options 3, Section 16"),
    "time_spread_buffer": (10 * CENT, 0, HIGHEST_PRICE, "Options 3, Section 16"),
    "butterfly_buffer": (10 * CENT, 0, HIGHEST_PRICE, "Options 3, Section 16"),
    "box_buffer": (10 * CENT, 0, HIGHEST_PRICE, "Options 3, Section 16"),
    "floor_guarantee_size": (50, 50, LARGEST_SIZE, "Options 8, Section 30, Commentary .02(ii)"),
    "floor_snapshot_ms": (30_000, 1_000, 30_000, "Options 8, Section 28(i)"),
    "tied_hedge_size": (50, 50, LARGEST_SIZE, "Options 8, Section 30(d)(3)(A)"),
    "flex_response_ms": (120_000, 1, 900_000, "Options 8, Section 34(c)"),
    "flex_improvement_ms": (120_000, 1, 900_000, "Options 8, Section 34(c)"),
    "flex_prompt_ms": (30_000, 1, 120_000, "Options 8, Section 34(c)"),
}
# The default tables, in cents, from each of these dollar prices.
_BANDS: Final = (0, 2, 5, 10, 20)
_RANGES: Final = (40, 60, 80, 120, 200)
_WIDTHS: Final = (25, 40, 50, 80, 100)


class Table:
    """An amount that depends on a price."""

    def __init__(self, name: str, bands: list[Band], default_cents: tuple[int, ...]) -> None:
        if not bands:
            bands += [Band(_BANDS[i] * DOLLAR, each * CENT) for i, each in enumerate(default_cents)]
        check_count(f"rows of {name}", len(bands), MOST_BANDS)
        starts = [band.from_price for band in bands]
        if starts[0] or starts != sorted(set(starts)) or starts[-1] > HIGHEST_PRICE:
            raise Refusal(Reason.MALFORMED, f"the prices of {name} must rise from zero")
        for band in bands:
            if not CENT <= band.amount <= HIGHEST_PRICE:
                raise Refusal(
                    Reason.MALFORMED,
                    f"an amount of {name} must be from 0.01 to {dollars(HIGHEST_PRICE)},"
                    f" not {dollars(band.amount)}",
                )
        self._bands = bands

    def amount(self, price: int) -> int:
        amount = 0
        for band in self._bands:
            if band.from_price > price:
                break
            amount = band.amount
        return amount


class Settings:
    """Checks the given settings, and writes the defaults into them."""

    def __init__(self, given: ClassSettings) -> None:
        self.route_timer_ms = _number(given, "route_timer_ms")
        self.small_order_size = _number(given, "small_order_size")
        self.largest_order = _number(given, "largest_order")
        self.low_price_protection_percent = _number(given, "low_price_protection_percent")
        self.price_protection_percent = _number(given, "price_protection_percent")
        self.market_order_spread = _number(given, "market_order_spread")
        self.quote_width = _number(given, "quote_width")
        self.trade_range = Table("trade_range", given.trade_range, _RANGES)
        self.trade_range_posting_ms = _number(given, "trade_range_posting_ms")
        self.trade_range_iterations = _number(given, "trade_range_iterations")
        self.exhaust_timer_ms = _number(given, "exhaust_timer_ms")
        self.exhaust_range = Table("exhaust_range", given.exhaust_range, _RANGES)
        self.exhaust_posting_ms = _number(given, "exhaust_posting_ms")
        self.opening_delay_ms = _number(given, "opening_delay_ms")
        self.opening_quorum_ms = _number(given, "opening_quorum_ms")
        self.imbalance_timer_ms = _number(given, "imbalance_timer_ms")
        self.valid_width = Table("valid_width", given.valid_width, _WIDTHS)
        self.quality_width = Table("quality_width", given.quality_width, _WIDTHS)
        self.opening_range = Table("opening_range", given.opening_range, _WIDTHS)
        self.pixl_period_ms = _number(given, "pixl_period_ms")
        self.solicitation_period_ms = _number(given, "solicitation_period_ms")
        self.last_auction_ms = _number(given, "last_auction_ms")
        self.coop_delay_ms = _number(given, "coop_delay_ms")
        self.coop_timer_ms = _number(given, "coop_timer_ms")
        self.cola_timer_ms = _number(given, "cola_timer_ms")
        self.legging_interval_ms = _number(given, "legging_interval_ms")
        self.complex_range_percent = _number(given, "complex_range_percent")
        self.complex_range_amount = _number(given, "complex_range_amount")
        self.vertical_buffer = _number(given, "vertical_buffer")
        self.time_spread_buffer = _number(given, "time_spread_buffer")
        self.butterfly_buffer = _number(given, "butterfly_buffer")
        self.box_buffer = _number(given, "box_buffer")
        self.floor_width = Table("floor_width", given.floor_width, _WIDTHS)
        self.floor_guarantee_size = _number(given, "floor_guarantee_size")
        self.floor_snapshot_ms = _number(given, "floor_snapshot_ms")
        self.tied_hedge_size = _number(given, "tied_hedge_size")
        self.flex_response_ms = _number(given, "flex_response_ms")
        self.flex_improvement_ms = _number(given, "flex_improvement_ms")
        self.flex_prompt_ms = _number(given, "flex_prompt_ms")


def _number(given: ClassSettings, name: str) -> int:
    default, least, most, rule = _NUMBERS[name]
    value: int | None = getattr(given, name)
    if value is None:
        setattr(given, name, default)
        return default
    if not least <= value <= most:
        raise Refusal(
            Reason.MALFORMED, f"{name} ({rule}) must be from {least:,} to {most:,}, not {value:,}"
        )
    return value
