"""Whatever a member sends gets an answer. An exception would hold its session at that message."""

from random import Random

import pytest

from phlox.order_entry.fix.message import Invalid, Version
from phlox.order_entry.fix.orders import layouts
from phlox.order_entry.fix.orders.tags import Tag
from tests.fix_orders.terminal import Terminal
from tests.fix_orders.texts import BUY_WRITE_LEGS, VERTICAL_LEGS, cross, multileg, order
from tests.support.exchange import CALL, OTHER, virtual
from tests.support.spreads import VERTICAL, SpreadMarket

VALUES = [*"0127BCGPY", "-1", "2.05", "20210319", "9" * 9, "é", " ", "[N/A]", "XYZ", "NO", "OC"]
VALUES += [CALL, OTHER, VERTICAL, "stock", "a", "b0"]


def sound_message(random, id):
    other = random.choice(["a", "b", "b0", "b1", f"n{random.randrange(9)}"])
    price = f"44={random.choice(['1.00', '2.05', '2.10'])}"
    legs = random.choice([VERTICAL_LEGS, BUY_WRITE_LEGS])
    return random.choice(
        [
            ("D", order(id, f"{price}|54={random.choice('12')}")),
            ("G", order(id, f"41={other}|{price}|20001=")),
            ("AB", multileg(id, legs, f"{price}|54={random.choice('12')}")),
            ("AC", multileg(id, legs, f"41={other}|{price}|20001=")),
            ("s", cross(id, f"55={CALL}|40=2|44=2.05|20009=P", "1 10 C", "2 10 F")),
            ("t", f"551=b|548=b|552=1|54=1|11={other}|38=10|55={CALL}|40=2|44=2.04"),
            ("F", f"11={id}|41={other}|54=1|55=XYZ"),
            ("H", f"11={other}|54=1|55=XYZ"),
            ("q", f"11={id}|530=7"),
        ]
    )


def spoiled(random, type, text, version):
    pairs = text.split("|")
    for _ in range(random.randrange(3)):
        at = random.randrange(len(pairs))
        if random.random() < 0.5:
            tag = Tag(int(pairs.pop(at).partition("=")[0]))
        else:
            tag = random.choice([Tag.PossResend, *layouts.tags_of(layouts.INBOUND[type], version)])
        pairs.insert(at, f"{int(tag)}={random.choice([*tag.choices(version)] or VALUES)}")
    return "|".join(pairs)


@pytest.mark.parametrize("version", Version)
@virtual
async def test_each_message_is_answered_or_invalid(version):
    random, answered = Random(1), 0
    async with SpreadMarket() as market:
        fix = await Terminal.of(market, version=version)
        copy = await Terminal.of(market, version=version, is_drop_copy=True)
        for number in range(400):
            type, text = sound_message(random, random.choice(["a", "b", f"n{number % 90}"]))
            try:
                assert await fix.send(type, spoiled(random, type, text, version))
            except Invalid:
                continue
            answered += 1
            await fix.news(random.choice([0, 0, 0.2]))
        assert await copy.news()
        assert answered > 200
        assert not [key for key in fix.context.table if key.startswith("request")]
