"""From tags to commands, and what is refused on the way."""

from itertools import count
from types import SimpleNamespace

import pytest
from google.protobuf.text_format import Parse

from phlox.api.commands_pb2 import Command, Cross, NewOrder, Party, Respond
from phlox.api.reference_pb2 import OptionClass
from phlox.api.reports_pb2 import Accepted, Cancelled, Report
from phlox.order_entry.fix.application import Context
from phlox.order_entry.fix.message import Fault, Invalid, Version
from phlox.order_entry.fix.orders import Orders, table
from phlox.runtime.directory import Listed
from tests.fix_orders.texts import (
    BUY_WRITE_LEGS,
    VERTICAL_LEGS,
    cross,
    expect,
    message,
    multileg,
    order,
)
from tests.support.exchange import CALL, PUT
from tests.support.spreads import VERTICAL

DIRECTORY = SimpleNamespace(
    classes={"XYZ": Listed(OptionClass(symbol="XYZ", underlying="XYZ"), 0)},
    underlyings={"XYZ": 0},
    trading_dates={0: 20210201},
    trading_date=20210201,
)
PIXL = f"55={CALL}|20009=P|40=2|44=1.05"
SHORT_LEGS = f"555=2|600={CALL}|623=1|624=1|600=XYZ|608=EXXXXX|623=100|624=5"


def application(rows=None, version=Version.FIX_44, is_drop_copy=False):
    rows = {} if rows is None else rows
    return Orders(Context("a", "a", version, is_drop_copy, rows, DIRECTORY, count(1).__next__))


def receive(type, text, **options):
    return application(**options).receive(message(type, text), 0)


def said(type, text):
    [command] = receive(type, text)
    assert isinstance(command, Command), command
    return getattr(command, command.WhichOneof("kind"))


ORDER_TERMS = [
    ("54=2", "side: SIDE_SELL"),
    ("38=7.00", "quantity: 7"),
    ("44=199999.9900000", "price: 1999999900"),
    ("44=.07", "price: 700"),
    ("40=1|44=", "market: true price: 0"),
    ("40=3|44=|99=1.15", "market: true price: 0 stop_price: 11500"),
    ("40=4|99=1.15", "stop_price: 11500"),
    ("59=1", "time_in_force: TIME_IN_FORCE_GTC"),
    ("59=2", "time_in_force: TIME_IN_FORCE_OPG"),
    ("59=3", "time_in_force: TIME_IN_FORCE_IOC"),
    ("59=4", "time_in_force: TIME_IN_FORCE_IOC all_or_none: true"),
    ("18=G", "all_or_none: true"),
    ("18=f G", "all_or_none: true iso: true"),
    ("77=C", "position: POSITION_CLOSE"),
    ("20001=|204=0", "capacity: CAPACITY_CUSTOMER"),
    ("20001=|204=1|528=P", "capacity: CAPACITY_FIRM"),
    ("20001=P", "capacity: CAPACITY_PROFESSIONAL"),
    ("20001=F", "capacity: CAPACITY_FIRM"),
    ("20001=B|204=1", "capacity: CAPACITY_BROKER_DEALER"),
    ("20001=A", "capacity: CAPACITY_AWAY_MAKER"),
    ("20001=M|20004=M", "capacity: CAPACITY_MAKER badge: 'M'"),
    ("20002=F", "routing: ROUTING_FIND"),
    ("20002=S", "routing: ROUTING_SRCH"),
    ("20003=desk|20005=M", "mnemonic: 'desk' directed_to: 'M'"),
    ("20006=Y", "cancels_at_trade_range: true"),
    ("20007=Y", "no_auction: true"),
    ("75=20210202", "trading_date: 20210202"),
    ("1=acct", 'account: "acct"'),
    ("21=1|15=USD|58=a note|60=20210201-15:00:00|167=OPT", ""),
    ("55=XYZ   210319C00050000", ""),
    ("55=XYZ|541=20210319|201=0|202=50", f"symbol: '{PUT}'"),
    ("55=XYZ|200=202103|205=19|201=1|202=50.000", ""),
    ("55=XYZ|200=20210319|461=OCXXXX|202=50", ""),
    ("541=20210319|200=202103|201=1|202=50", ""),
]


@pytest.mark.parametrize(("tags", "terms"), ORDER_TERMS)
def test_each_tag_changes_its_own_term(tags, terms):
    wanted = said("D", order("a"))
    given = Parse(terms, NewOrder())
    for name in (each[:-1] for each in terms.split() if each.endswith(":")):
        setattr(wanted, name, getattr(given, name))
    assert said("D", order("a", tags)) == wanted


def test_a_plain_order():
    assert said("D", order("a")) == NewOrder(
        id="a",
        symbol=CALL,
        side="SIDE_BUY",
        quantity=10,
        price=10_000,
        capacity="CAPACITY_CUSTOMER",
        time_in_force="TIME_IN_FORCE_DAY",
        routing="ROUTING_DNR",
        position="POSITION_OPEN",
        trading_date=20210201,
    )


def test_legs_make_a_strategy_whose_price_may_be_zero_or_less():
    for price, wanted in (("0", 0), ("-0.35", -3_500)):
        made = said("AB", multileg("a", VERTICAL_LEGS, f"44={price}"))
        assert (made.symbol, made.price, made.market) == (VERTICAL, wanted, False)
    by_parts = "555=2|600=XYZ|611=20210319|612=50|1358=1|623=1|624=1|564=C"
    by_parts += "|600=XYZ|608=OCXXXX|611=20210319|612=55|623=1|624=2"
    made = said("AB", multileg("a", by_parts))
    assert (made.symbol, made.leg_positions) == (VERTICAL, [2, 1])


def test_a_short_sale_is_marked_on_the_side_or_on_the_stock_leg():
    assert said("AB", multileg("a", BUY_WRITE_LEGS, "54=6")).short_sale == 2
    assert said("AB", multileg("a", SHORT_LEGS)).short_sale == 1
    made = said("s", cross("x", f"20009=P|40=2|44=-48|{SHORT_LEGS}", "2 5 C", "1 5 F"))
    assert (made.agency.short_sale, made.contras[0].short_sale) == (0, 1)


def test_a_response_and_a_cross():
    assert said("D", order("a", "20008=7|20001=M|20004=M|20003=m|77=C")) == Respond(
        id="a",
        symbol=CALL,
        side="SIDE_BUY",
        quantity=10,
        price=10_000,
        capacity="CAPACITY_MAKER",
        auction=7,
        position="POSITION_CLOSE",
        mnemonic="m",
        badge="M",
        trading_date=20210201,
    )
    terms = f"77=C|20003=m|20004=M|{PIXL}|20010=1.1|20011=Y|20012=1.02|20013=Y|18=f"
    assert said("s", cross("x", terms, "2 10 C", "1 10 M")) == Cross(
        mechanism="MECHANISM_PIXL",
        symbol=CALL,
        side="SIDE_SELL",
        quantity=10,
        agency=Party(id="x0", capacity="CAPACITY_CUSTOMER", position=1, quantity=10),
        contras=[Party(id="x1", capacity=6, position=2, mnemonic="m", badge="M", quantity=10)],
        stop_price=10_500,
        limit=11_000,
        auto_match=True,
        not_worse_than=10_200,
        surrender=True,
        iso=True,
        trading_date=20210201,
    )


@pytest.mark.parametrize(
    ("type", "text", "cause"),
    [
        ("D", order("a", "20001="), "needs PhloxCapacity"),
        ("D", order("a", "204=1"), "at odds"),
        ("D", order("a", "528=P"), "OrderCapacity"),
        ("D", order("a", "44="), "needs a Price"),
        ("D", order("a", "40=1"), "takes no Price"),
        ("D", order("a", "99=1.10"), "takes no StopPx"),
        ("D", order("a", "40=3|44=|99=0"), "needs a StopPx"),
        ("D", order("a", "44=1.00001"), "more than four decimals"),
        ("D", order("a", "44=1" + "0" * 30), "beyond the highest"),
        ("D", order("a", "38=0"), "is zero"),
        ("D", order("a", "54=7"), "a buy or a sell"),
        ("D", order("a", "201=0"), "PutOrCall (201) is at odds"),
        ("D", order("a", "200=202104"), "does not fit"),
        ("D", order("a", "55=XYZ|541=20210319|201=1"), "StrikePrice (202) is missing"),
        ("D", order("a", "55=XYZ|541=20210231|201=1|202=50"), "no series"),
        ("D", order("a", f"55={VERTICAL}"), "no series"),
        ("D", order("a", "167=CS"), "no option"),
        ("D", order("a", "20008=1|59=1"), "TimeInForce"),
        ("D", order("a", "20008=x"), "auction's number"),
        ("AB", multileg("a", VERTICAL_LEGS, "55=ABC"), "not the legs' class"),
        ("AB", multileg("a", VERTICAL_LEGS.replace("624=2", "624=5")), "only a stock leg"),
        ("AB", multileg("a", VERTICAL_LEGS.replace("623=1", "623=0")), "is not a leg"),
        ("AB", multileg("a", BUY_WRITE_LEGS.replace("=XYZ|", "=ABC|")), "options are on XYZ"),
        ("AB", multileg("a", SHORT_LEGS, "54=2"), "selling the strategy buys it"),
        ("s", cross("x", PIXL, "1 10 C", "1 10 F"), "opposite"),
        ("s", cross("x", f"{PIXL}|18=G", "1 10 C", "2 10 F"), "All-or-None"),
        ("s", cross("x", PIXL.replace("40=2", "40=1"), "1 10 C", "2 10 F"), "with a price"),
    ],
)
def test_terms_that_cannot_be_kept_reject_the_order(type, text, cause):
    answers = receive(type, text)
    expect(answers, *["35=8|150=8|39=8|37=NONE|151=0"] * (2 if type == "s" else 1))
    assert cause in answers[0].get(58)


@pytest.mark.parametrize(
    ("type", "text", "fault", "tag"),
    [
        ("D", order("a", "110=5"), Fault.TAG_NOT_FOR_TYPE, 110),
        ("D", order("a", "115=other"), Fault.TAG_NOT_FOR_TYPE, 115),
        ("D", order("a", "20013=Y"), Fault.TAG_NOT_FOR_TYPE, 20013),
        ("D", order("a", "59=6"), Fault.WRONG_VALUE, 59),
        ("D", order("a", "18=G 6"), Fault.WRONG_VALUE, 18),
        ("D", order("a", "1=" + "x" * 129), Fault.WRONG_VALUE, 1),
        ("D", order("a", "38=1.5"), Fault.WRONG_FORMAT, 38),
        ("D", order("a", "38=4294967296"), Fault.WRONG_FORMAT, 38),
        ("D", order("a", "44=1e2"), Fault.WRONG_FORMAT, 44),
        ("D", order("a", "54="), Fault.MISSING_TAG, 54),
        ("D", order("a") + "|44=2", Fault.REPEATED_TAG, 44),
        ("AB", multileg("a", VERTICAL_LEGS.replace("555=2", "555=3")), Fault.GROUP_COUNT, 555),
        ("AB", multileg("a", f"555=1|623=1|600={CALL}"), Fault.GROUP_OUT_OF_ORDER, 623),
        ("AB", multileg("a", VERTICAL_LEGS + "|566=1"), Fault.TAG_NOT_FOR_TYPE, 566),
        ("s", cross("x", PIXL, *["1 1 C"] * 102), Fault.GROUP_COUNT, 552),
    ],
)
def test_what_the_dictionary_lacks_is_invalid_and_changes_nothing(type, text, fault, tag):
    rows = {}
    with pytest.raises(Invalid) as raised:
        receive(type, text, rows=rows)
    assert (raised.value.fault, raised.value.tag, rows) == (fault, tag, {})


def test_messages_that_a_session_may_not_send():
    expect(receive("V", "34=7|262=x"), "35=j|45=7|372=V|380=3")
    expect(receive("AB", multileg("a", VERTICAL_LEGS), version=Version.FIX_42), "35=j|380=3")
    expect(receive("D", order("a"), is_drop_copy=True), "35=j|379=a|380=6")
    assert receive("j", "372=8|380=0") == []


def test_text_from_outside_stays_in_its_field():
    cancelled = Cancelled(id="a", symbol=CALL, quantity=1, text="no\x0139=2\n€")
    told = application(is_drop_copy=True).report(Report(sequence=1, cancelled=cancelled), 0, 0)
    expect(told, "39=4|54=7|58=no?39=2??")


def test_only_so_many_ended_orders_are_remembered(monkeypatch):
    monkeypatch.setattr(table, "MOST_ENDED", 3)
    rows = {}
    orders = application(rows)
    for number, id in enumerate("abacdef", 1):
        accepted = Accepted(id=id, symbol=CALL, side=1, quantity=1, ref=number)
        orders.report(Report(sequence=1, accepted=accepted), 0, 0)
        if number != 3:
            orders.report(Report(sequence=2, cancelled=Cancelled(id=id, symbol=CALL)), 0, 0)
    assert [key[-1] for key in rows if key.startswith("order")] == list("adef")
