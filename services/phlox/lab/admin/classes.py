"""Adding, changing and describing a class. A setting's form is read from the proto."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from google.protobuf.descriptor import FieldDescriptor

from phlox.api.order_entry_pb2 import ListedClass
from phlox.api.reference_pb2 import Band, ClassSettings, OptionClass
from phlox.client import Staff, to_price
from phlox.client.words import INCREMENTS, ORDER_TYPE, PRODUCT
from phlox.engine.prices import dollars
from phlox.engine.refusal import quoted
from phlox.runtime.errors import BadInput

SETTINGS = ClassSettings.DESCRIPTOR.fields_by_name


@dataclass(frozen=True)
class ClassChange:
    """What is None or empty stays as it is."""

    underlying: str | None = None
    increments: str | None = None
    lead_market_maker: str | None = None
    product: str | None = None
    mini: bool | None = None
    closes_late: bool | None = None
    switch_off: Sequence[str] = ()
    switch_on: Sequence[str] = ()
    settings: Mapping[str, str] = field(default_factory=dict)

    def apply(self, terms: OptionClass) -> OptionClass:
        for name in ("underlying", "lead_market_maker", "mini", "closes_late"):
            if getattr(self, name) is not None:
                setattr(terms, name, getattr(self, name))
        if self.increments is not None:
            terms.increments = INCREMENTS.value(self.increments)
        if self.product is not None:
            terms.product = PRODUCT.value(self.product)
        off = {*terms.switched_off, *map(ORDER_TYPE.value, self.switch_off)}
        terms.switched_off[:] = sorted(off - set(map(ORDER_TYPE.value, self.switch_on)))
        for name, text in self.settings.items():
            _set(terms.settings, name.replace("-", "_"), text)
        return terms


async def add_class(
    staff: Staff, symbol: str, change: ClassChange, partition: int | None = None
) -> None:
    if any(each.option_class.symbol == symbol for each in (await staff.reference()).classes):
        raise BadInput(f"the class {symbol} is already listed: use `phlox admin change-class`")
    await staff.put_class(change.apply(OptionClass(symbol=symbol)), partition)


async def change_class(staff: Staff, symbol: str, change: ClassChange) -> None:
    await staff.put_class(change.apply((await find_class(staff, symbol)).option_class))


async def find_class(staff: Staff, symbol: str, series_of: Iterable[str] = ()) -> ListedClass:
    for listed in (await staff.reference(series_of)).classes:
        if listed.option_class.symbol == symbol:
            return listed
    raise BadInput(f"the class {quoted(symbol)} is not listed")


def describe_class(listed: ListedClass) -> dict[str, Any]:
    """Each setting is written as it would be given."""
    terms = listed.option_class
    return {
        "class": terms.symbol,
        "underlying": terms.underlying,
        "partition": listed.partition,
        "product": PRODUCT.word(terms.product),
        "increments": INCREMENTS.word(terms.increments),
        "lead_market_maker": terms.lead_market_maker,
        "mini": terms.mini,
        "closes_late": terms.closes_late,
        "switched_off": [ORDER_TYPE.word(each) for each in terms.switched_off],
        "settings": {name: _written(terms.settings, name) for name in SETTINGS},
    }


def _set(settings: ClassSettings, name: str, text: str) -> None:
    if name not in SETTINGS:
        raise BadInput(f"{quoted(name)} is not a setting: use {', '.join(SETTINGS)}")
    settings.ClearField(name)  # type: ignore[arg-type]
    if text == "default":
        return
    try:
        if SETTINGS[name].is_repeated:
            getattr(settings, name).extend(map(_band, text.split(",")))
        else:
            setattr(settings, name, to_price(text) if _is_price(name) else whole_number(text))
    except ValueError as error:
        raise BadInput(f"{name}: {error}") from None


def whole_number(text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,9}", text):
        raise ValueError(f"{quoted(text)} is not a whole number of up to nine digits")
    return int(text)


def _band(text: str) -> Band:
    start, colon, amount = text.partition(":")
    if not colon:
        raise ValueError(f"{quoted(text)} is not a row FROM:AMOUNT, as in 0:0.25,2:0.40")
    return Band(from_price=to_price(start), amount=to_price(amount))


def _written(settings: ClassSettings, name: str) -> str | int:
    value = getattr(settings, name)
    if SETTINGS[name].is_repeated:
        return ",".join(f"{dollars(band.from_price)}:{dollars(band.amount)}" for band in value)
    return dollars(value) if _is_price(name) else int(value)


def is_whole(name: str) -> bool:
    return not SETTINGS[name].is_repeated and not _is_price(name)


def _is_price(name: str) -> bool:
    return bool(SETTINGS[name].type == FieldDescriptor.TYPE_SINT64)
