"""Reading a message by its layout, and writing one. A tag that the layout lacks is an error."""

import re
from collections.abc import Mapping, Sequence
from functools import cache

from phlox.api import terms_pb2 as terms
from phlox.engine.refusal import Refusal, quoted
from phlox.order_entry.fix.message import Fault, Invalid, Message, Version
from phlox.order_entry.fix.orders.layouts import GROUPS, HEADER, OUTBOUND, Layout, tags_of
from phlox.order_entry.fix.orders.tags import Tag
from phlox.runtime.money import to_price

LONGEST_VALUE = 128
MOST_ENTRIES = 101

Values = Mapping[Tag, str | int | None]

_FORMATS = {
    "BOOLEAN": ("[YN]", "Y or N"),
    "INT": ("[0-9]{1,9}", "a whole number"),
    "NUMINGROUP": ("[0-9]{1,9}", "a whole number"),
    "QTY": (r"[0-9]{1,9}(\.0*)?", "a whole number of at most nine digits"),
    "PRICE": (r"-?([0-9]+\.?[0-9]*|\.[0-9]+)", "a decimal number"),
    "LOCALMKTDATE": ("20[0-9]{6}", "a date, as YYYYMMDD"),
    "UTCTIMESTAMP": (r"[0-9]{8}-[0-9]{2}:[0-9]{2}:[0-9]{2}(\.[0-9]{1,12})?", "a UTCTimestamp"),
}
_UNPRINTABLE = re.compile("[^ -~\xa0-\xff]")
_TAGS = {int(tag): tag for tag in Tag}
_choices = cache(Tag.choices)


class Fields(dict[Tag, str]):
    """A message, or one entry of a group. Each value is of its tag's type."""

    def __init__(self) -> None:
        self.groups: dict[Tag, list[Fields]] = {}

    @property
    def legs(self) -> list["Fields"]:
        return self.groups.get(Tag.NoLegs, [])

    @property
    def is_resent(self) -> bool:
        return self.flag(Tag.PossDupFlag) or self.flag(Tag.PossResend)

    def flag(self, tag: Tag) -> bool:
        return self.get(tag) == "Y"

    def whole(self, tag: Tag) -> int:
        return int(self.get(tag, "0").partition(".")[0])

    def price(self, tag: Tag) -> int | None:
        try:
            return to_price(self[tag]) if tag in self else None
        except ValueError as error:
            raise Refusal(terms.REASON_INCREMENT, f"{tag.label}: {error}") from None


def read(message: Message, layout: Layout, version: Version) -> Fields:
    """Raises Invalid."""
    body, header, allowed = Fields(), tags_of(HEADER, version), tags_of(layout, version)
    group: Tag | None = None
    for number, value in message.fields:
        tag = _TAGS.get(number)
        if tag is not None and tag in header:
            body[tag] = value
        elif group is not None and tag is not None and tag in tags_of(GROUPS[group], version):
            _put(_entry(body, group, tag, version), tag, value, version)
        elif tag is not None and tag in allowed:
            _put(body, tag, value, version)
            group = tag if tag in GROUPS else None
        else:
            raise Invalid(
                Fault.TAG_NOT_FOR_TYPE,
                number,
                f"the exchange cannot act on tag {number} at this place in a {layout.name}",
            )
    _check_whole(body, layout, version)
    return body


def write(type: str, version: Version, values: Values, legs: Sequence[Values] = ()) -> Message:
    """Leaves out what is empty, and what the layout does not have in this version."""
    fields = _written(OUTBOUND[type], version, {**values, Tag.NoLegs: len(legs) or None})
    # The legs come last in their layout.
    if fields[-1][0] == Tag.NoLegs:
        for leg in legs:
            fields += _written(GROUPS[Tag.NoLegs], version, leg)
    return Message(type, fields)


def malformed(text: str) -> Refusal:
    return Refusal(terms.REASON_MALFORMED, text)


def _written(layout: Layout, version: Version, values: Values) -> list[tuple[Tag, str]]:
    found = [(tag, values.get(tag)) for tag in tags_of(layout, version)]
    return [
        (tag, _UNPRINTABLE.sub("?", str(each))) for tag, each in found if each not in (None, "")
    ]


def _entry(body: Fields, group: Tag, tag: Tag, version: Version) -> Fields:
    entries = body.groups.setdefault(group, [])
    first = next(iter(tags_of(GROUPS[group], version)))
    if tag == first:
        if len(entries) == MOST_ENTRIES:
            raise Invalid(Fault.GROUP_COUNT, group, f"a group has at most {MOST_ENTRIES} entries")
        entries.append(Fields())
    elif not entries:
        text = f"each entry of {group.label} begins with {first.label}"
        raise Invalid(Fault.GROUP_OUT_OF_ORDER, tag, text)
    return entries[-1]


def _put(fields: Fields, tag: Tag, value: str, version: Version) -> None:
    if tag in fields:
        raise Invalid(Fault.REPEATED_TAG, tag, f"{tag.label} comes twice")
    if not value:
        raise Invalid(Fault.NO_VALUE, tag, f"{tag.label} has no value")
    if len(value) > LONGEST_VALUE and tag != Tag.Text:
        raise Invalid(Fault.WRONG_VALUE, tag, f"{tag.label} has over {LONGEST_VALUE} characters")
    pattern, description = _FORMATS.get(tag.kind, ("", ""))
    if pattern and not re.fullmatch(pattern, value):
        raise Invalid(Fault.WRONG_FORMAT, tag, f"{tag.label} must be {description}")
    choices = _choices(tag, version)
    for each in value.split(" ") if tag.kind == "MULTIPLEVALUESTRING" else [value]:
        if choices and each not in choices:
            text = f"{tag.label} cannot be {quoted(each)}: use {', '.join(choices)}"
            raise Invalid(Fault.WRONG_VALUE, tag, text)
    fields[tag] = value


def _check_whole(fields: Fields, layout: Layout, version: Version) -> None:
    for tag, is_required in tags_of(layout, version).items():
        if is_required and tag not in fields:
            raise Invalid(Fault.MISSING_TAG, tag, f"a {layout.name} needs {tag.label}")
        if tag in GROUPS and tag in fields:
            entries = fields.groups.get(tag, [])
            if len(entries) != fields.whole(tag) or not entries:
                text = f"{tag.label} is {fields[tag]}, and {len(entries)} entries follow"
                raise Invalid(Fault.GROUP_COUNT, tag, text)
            for entry in entries:
                _check_whole(entry, GROUPS[tag], version)
