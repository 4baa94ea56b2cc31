"""Order entry on virtual time: who may do what, and what is refused."""

import asyncio
from random import Random

import pytest

from phlox.api import commands_pb2 as commands
from phlox.api.commands_pb2 import Command
from phlox.api.order_entry_pb2 import GetReferenceRequest, Resume, SessionRequest
from phlox.api.order_entry_pb2_grpc import OrderEntryServiceStub
from phlox.api.reference_pb2 import Member
from phlox.api.terms_pb2 import STATUS_OPEN, STATUS_UNSPECIFIED, Cursor
from phlox.client import Client, Quote, Shard, hash_token
from phlox.client.words import REASON
from phlox.order_entry import answers
from phlox.runtime.clock import settle
from phlox.runtime.log import subscription
from tests.support.calls import Market, bid, drain, fails, kinds, rejected
from tests.support.exchange import CALL, OTHER, PUT, token, virtual
from tests.support.random_messages import TEXTS, fill

MEMBERS_KINDS = ["new_order", "cancel_order", "replace_order", "query_order", "quote_block"]
MEMBERS_KINDS += ["purge_quotes", "reenter", "set_thresholds"]
STAFF_KINDS = ["set_member", "set_class", "list_series", "delist_series", "start_day"]
STAFF_KINDS += ["open_as_it_stands"]
SERVICES_KINDS = ["tick", "place_class", "away_quotes", "route_result"]


def reason(report):
    return REASON.word(report.rejected.reason)


async def reports_of(call, count):
    reports = []
    async for response in call:
        reports += response.reports
        if len(reports) >= count:
            call.cancel()
            break
    return reports


@virtual
async def test_the_unary_call_gives_the_answer_and_what_the_command_caused():
    async with Market() as market:
        await market.bob.sell(CALL, 3, "1.00")
        reports = await market.submit("alice", bid("a", quantity=5))
        assert kinds(reports) == ["accepted", "filled"]
        assert [report.answer for report in reports] == [True, False]
        assert (reports[1].filled.quantity, reports[1].filled.leaves) == (3, 2)


@virtual
async def test_calls_at_once_each_get_their_own_answer():
    async with Market() as market:
        ids = [str(number) for number in range(50)]
        found = await asyncio.gather(*(market.submit("alice", bid(id)) for id in ids))
        assert [report.accepted.id for [report] in found] == ids


@virtual
async def test_a_stream_answers_each_command_and_keeps_a_partitions_order():
    async with Market() as market:
        batch = [bid(str(n), symbol=(CALL, OTHER, "NONE")[n % 3]) for n in range(1_000)]
        reports = await reports_of(market.session("alice", SessionRequest(commands=batch)), 1_000)
        for symbol, first in (CALL, 0), (OTHER, 1):
            ids = [each.accepted.id for each in reports if each.accepted.symbol == symbol]
            assert ids == [str(n) for n in range(first, 1_000, 3)]
        assert [reason(each) for each in reports].count("unknown-series") == 333


@virtual
async def test_a_stream_refuses_a_batch_that_is_too_long_and_takes_none_of_it():
    async with Market() as market:
        batch = [bid(str(number)) for number in range(1_001)]
        with fails("INVALID_ARGUMENT", "1,001 commands, and the limit is 1,000"):
            await drain(market.session("alice", SessionRequest(commands=batch)))
        assert not (await market.shard.book(CALL)).bids


@virtual
async def test_a_call_needs_a_known_token():
    async with Market() as market:
        stub = OrderEntryServiceStub(market.channel("order-entry"))
        for metadata in (), [("authorization", token("alice"))], [("authorization", "Bearer ")]:
            with fails("UNAUTHENTICATED"):
                await stub.GetReference(GetReferenceRequest(), metadata=metadata)
        with fails("UNAUTHENTICATED", "no member has this token"):
            await market.submit("nobody", bid("a"))
        with fails("UNAUTHENTICATED"):
            await drain(market.session("nobody", SessionRequest(commands=[bid("a")])))
        assert not (await market.shard.book(CALL)).bids


@virtual
async def test_a_withdrawn_token_ends_its_streams_and_the_new_one_has_the_orders():
    async with Market() as market:
        order, feed = await market.bob.buy(CALL, 1, "1.00"), market.feeds.topo()
        await anext(feed)
        await market.staff.add_member("bob", token("renewed"))
        with fails("UNAUTHENTICATED"):
            await market.bob.cancel(order)
        with fails("UNAUTHENTICATED"):
            await drain(feed)
        with fails("UNAUTHENTICATED"):
            await market.submit("bob", bid("late"))
        async with market.access.client(token("renewed")) as bob:
            assert (await bob.query(order.id, CALL)).status == STATUS_OPEN


@virtual
async def test_a_token_cannot_be_given_to_a_second_member():
    async with Market() as market:
        with rejected("duplicate-id", "token"):
            await market.staff.add_member("carol", token("alice"))
        assert [each.name for each in (await market.alice.reference()).members] == ["alice"]


@virtual
async def test_each_role_may_send_only_its_own_commands():
    async with Market() as market:
        for caller, forbidden in (market.alice, STAFF_KINDS), (market.staff, MEMBERS_KINDS):
            for kind in [*forbidden, *SERVICES_KINDS]:
                [report] = (await caller.submit(Command(**{kind: {}}))).reports
                assert (kind, reason(report)) == (kind, "not-permitted")
        for kind in [*STAFF_KINDS, *SERVICES_KINDS, "sync"]:
            assert reason(await market.alice.ask(Command(**{kind: {}}))) == "not-permitted"


@virtual
async def test_a_member_sees_and_touches_only_its_own_orders():
    async with Market() as market:
        heard = []
        bob = await market.enter(market.access.client(token("bob"), on_report=heard.append))
        order = await market.alice.buy(CALL, 5, "1.00", id="same")
        await market.maker.sell(CALL, 1, "1.00")
        await settle()
        assert heard == []

        assert (await bob.query("same", CALL)).status == STATUS_UNSPECIFIED
        with rejected("unknown-order"):
            await bob.replace(order, 1, "0.50")
        with rejected("unknown-order"):
            await bob.cancel(order)
        [refusal] = await bob.quote([Quote(CALL, 1, "0.90", "1.10", 1)], badge="M")
        assert REASON.word(refusal.reason) == "not-permitted"
        [entry] = (await market.shard.book(CALL)).bids
        assert (entry.member, entry.id, entry.size) == ("alice", "same", 4)


@virtual
async def test_two_members_may_use_the_same_id_and_request_number():
    async with Market() as market:
        first, second = bid("same", quantity=1), bid("same", quantity=2)
        first.request = second.request = 7
        found = await asyncio.gather(market.submit("alice", first), market.submit("bob", second))
        assert [report.accepted.quantity for [report] in found] == [1, 2]


@virtual
async def test_only_staff_see_other_members_or_ask_a_shard():
    async with Market() as market:
        assert [each.name for each in (await market.bob.reference()).members] == ["bob"]
        everyone = (await market.staff.reference()).members
        assert [each.name for each in everyone] == ["alice", "bob", "maker"]
        address = market.of("matching")[0].address
        async with Shard(address, token("bob"), network=market.network) as shard:
            for question in shard.status(), shard.book(CALL), shard.digest(0):
                with fails("PERMISSION_DENIED"):
                    await question


def with_unknown_field():
    command = bid("a")
    command.new_order.MergeFromString(b"\xf8\x07\x01")
    return command


@pytest.mark.parametrize(
    ("command", "wanted", "text"),
    [
        (Command(), "malformed", "the command is empty"),
        (with_unknown_field(), "malformed", "a field that this exchange lacks"),
        (bid("a", mnemonic="x" * 40_000), "limit", "the limit is 32,000"),
        (bid(""), "malformed", "id"),
        (bid("a\n"), "malformed", "id"),
        (bid("a", side=0), "malformed", "the side is missing"),
        (bid("a", time_in_force=9), "malformed", "9 is unknown"),
        (bid("a", quantity=0), "size", ""),
        (bid("a", price=10_001), "increment", ""),
        (bid("a", trading_date=20210129), "wrong-date", ""),
        (bid("a", symbol="\x1b[2J"), "unknown-series", r"'\x1b[2J' is not listed"),
        (bid("a", symbol="XYZ210319C00099000"), "unknown-series", "XYZ210319C00099000"),
        (Command(quote_block={}), "malformed", "no series is named"),
        (Command(quote_block={"symbols": [CALL]}), "malformed", ""),
        (Command(purge_quotes={"underlying": "NONE"}), "unknown-series", "no class is on 'NONE'"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
@virtual
async def test_a_bad_command_is_refused_with_its_reason_by_both_calls(command, wanted, text):
    async with Market() as market:
        [streamed] = await reports_of(
            market.session("maker", SessionRequest(commands=[command])), 1
        )
        [unary] = await market.submit("maker", command)
        assert reason(streamed) == reason(unary) == wanted
        assert text in streamed.rejected.text
        assert not (await market.shard.book(CALL)).bids


def plausible_texts(field):
    usual = {
        "symbol": [CALL, OTHER, "XYZ"],
        "symbols": [CALL, PUT, "XYZ991399C00050000"],
        "underlying": ["XYZ", ""],
        "class_symbol": ["XYZ"],
        "badge": ["M", "N", ""],
        "token_hashes": [hash_token("spare")],
    }
    return 12 * usual.get(field, ["", "a", "b"]) + TEXTS


@virtual
async def test_random_commands_are_all_answered_and_stop_nothing():
    random, outcomes = Random(1), set()
    async with Market() as market:
        for caller, names in (market.maker, MEMBERS_KINDS), (market.staff, STAFF_KINDS):
            for kind in names * 40:
                command = Command()
                fill(getattr(command, kind), random, plausible_texts, odd_enums=(-1, 99))
                answer = (await caller.submit(command)).reports[0]
                assert answer.answer
                outcomes.add(answer.WhichOneof("kind"))
        assert outcomes >= {"rejected", "done"}
        assert (await market.shard.digest(0)).state_digest


@virtual
async def test_a_repeat_acts_once_on_any_replica():
    async with Market() as market:
        second = await market.add("order-entry")
        await market.ready()
        assert kinds(await market.submit("alice", bid("a"))) == ["accepted"]
        async with Client(second.address, token("alice"), network=market.network) as alice:
            assert (await alice.ask(bid("a"))).order_state.status == STATUS_OPEN
            assert reason(await alice.ask(bid("a", quantity=2))) == "duplicate-id"
        assert [entry.size for entry in (await market.shard.book(CALL)).bids] == [1]


@virtual
async def test_a_late_repeat_of_a_staff_command_does_not_undo_a_newer_one():
    async with Market() as market:
        member = Member(name="alice", token_hashes=[hash_token(token("alice"))], suspended=True)
        suspend = Command(set_member=commands.SetMember(member=member))
        await market.staff.submit(suspend)
        with rejected("not-permitted"):
            await market.alice.buy(OTHER, 1, "1.00")
        await market.staff.add_member("alice", token("alice"))
        await market.staff.submit(suspend)
        for symbol in CALL, OTHER:
            assert (await market.alice.buy(symbol, 1, "1.00")).status == "open"


@virtual
async def test_reference_data_changes_under_a_connected_member():
    new = "NEW210319C00010000"
    async with Market() as market:
        with rejected("unknown-series"):
            await market.alice.buy(new, 1, "1.01")
        await market.staff.set_class("NEW")
        await market.staff.list_series([new])
        await market.staff.open_as_it_stands("NEW")
        penny, nickel = [await market.alice.buy(new, 1, price) for price in ("1.01", "1.05")]

        await market.staff.set_class("NEW", increments="nickel")
        await settle()
        assert (penny.status, nickel.status) == ("cancelled", "open")
        await market.staff.delist_series([new])
        assert (await market.alice.done(nickel)).status == "cancelled"
        assert await market.alice.series("NEW") == []


@virtual
async def test_no_answer_is_unknown_and_never_a_rejection():
    async with Market() as market:
        async with market.without("matching"):
            with fails("DEADLINE_EXCEEDED", "safe to send the same command again"):
                await market.submit("alice", bid("a"))
        assert kinds(await market.submit("alice", bid("a"))) == ["order_state"]


@virtual
async def test_a_cursor_from_elsewhere_is_refused():
    async with Market() as market:
        for code, cursor in [
            ("INVALID_ARGUMENT", Cursor(partition=9)),
            ("OUT_OF_RANGE", Cursor(sequence=10**6, offset=10**6)),
            ("OUT_OF_RANGE", Cursor(sequence=1, offset=1, digest=b"x" * 16)),
            ("OUT_OF_RANGE", Cursor(digest=b"short")),
        ]:
            with fails(code):
                await drain(market.session("bob", SessionRequest(resume=Resume(cursors=[cursor]))))


@virtual
async def test_one_members_flood_of_calls_leaves_room_for_others(monkeypatch):
    monkeypatch.setattr(answers, "MOST_WAITING", 4)
    monkeypatch.setattr(answers, "MOST_WAITING_PER_SENDER", 2)
    async with Market() as market:
        flood = [market.submit("alice", bid(str(number))) for number in range(6)]
        *own, other = await asyncio.gather(
            *flood, market.submit("bob", bid("b")), return_exceptions=True
        )
        assert [each.code().name for each in own[2:]] == ["RESOURCE_EXHAUSTED"] * 4
        assert kinds(other) == ["accepted"]


@virtual
async def test_one_members_stalled_streams_leave_room_for_others(monkeypatch):
    monkeypatch.setattr(subscription, "MOST_CATCHING_UP", 2)
    monkeypatch.setattr(subscription, "MOST_CATCHING_UP_PER_MEMBER", 1)
    async with Market() as market:
        await market.bob.buy(CALL, 1, "1.00")
        for _ in range(100):
            await market.alice.buy(CALL, 1, "1.00")
        replay = SessionRequest(resume=Resume(from_start=True))
        stalled = [market.session("alice", replay) for _ in range(2)]
        await settle()
        with fails("UNAVAILABLE", "too many streams are catching up"):
            await drain(stalled[1])
        assert kinds(await reports_of(market.session("bob", replay), 1)) == ["accepted"]


@virtual
async def test_another_command_under_the_same_request_is_no_repeat():
    async with Market() as market:
        symbols = ["XYZ210319C00060000", "XYZ210319C00070000"]
        for symbol in symbols:
            command = Command(request=1)
            command.list_series.symbols.append(symbol)
            await market.staff.submit(command)
        assert set(symbols) < set(await market.staff.series("XYZ"))
