"""Each action of `phlox admin`, from its words to its effect, on virtual time."""

import argparse
import asyncio
import io
import json
import shlex
from contextlib import asynccontextmanager
from dataclasses import replace
from pathlib import Path

import pytest

from phlox.cli import admin
from phlox.client import CallFailed, Quote, Rejected
from phlox.lab.embedded import Embedded
from phlox.runtime.errors import BadInput, PhloxError
from tests.support.exchange import CALL, OTHER, PUT, open_market, token, virtual

PARSER = argparse.ArgumentParser()
admin.add_arguments(PARSER)
CHAIN = Path(__file__).parents[1] / "demo/dmo.dat"


class Desk:
    def __init__(self, exchange):
        self.exchange, self.access = exchange, exchange.access

    async def __call__(self, words):
        self.outcome = await admin.carry_out(self.access, PARSER.parse_args(shlex.split(words)))
        self.text = "\n".join(self.outcome.lines)
        return json.loads(json.dumps(self.outcome.facts))

    async def states(self):
        return {each["class"]: each["states"] for each in (await self("status"))["classes"]}

    def client(self, member):
        return self.access.client(token(member))


@asynccontextmanager
async def market():
    async with Embedded(seed=1) as exchange:
        await open_market(exchange.access)
        yield Desk(exchange)


@virtual
async def test_from_an_empty_exchange_to_a_trade_and_the_next_day():
    async with Embedded(seed=1) as exchange:
        do = Desk(exchange)
        assert (await do("status"))["trading_date"] is None
        with pytest.raises(BadInput, match="no trading day has begun"):
            await do("next-day")
        assert await do("start-day") == {"trading_date": "2021-02-01"}
        await do("start-day 2021-02-12")
        maker = (await do("add-member maker --badge M"))["token"]
        assert maker in do.text
        buyer = (await do("add-member buyer"))["token"]
        await do("add-class XYZ --lmm M")
        assert (await do(f"list {CALL} {PUT} {CALL}"))["listed"] == 2
        async with do.access.client(maker) as quoter, do.access.client(buyer) as client:
            await quoter.quote([Quote(CALL, 10, "1.00", "1.10", 10)])
            order = await client.buy(CALL, 3, "market")
            await do("open XYZ")
            assert (await client.done(order)).filled == 3
        assert await do.states() == {"XYZ": {"open": 1, "opening": 1}}
        await do("open --all --as-it-stands")
        assert await do.states() == {"XYZ": {"open": 2}}
        await do("close --all")
        assert await do.states() == {"XYZ": {"closed": 2}}
        with pytest.raises(BadInput, match="closed for the day"):
            await do("open XYZ")
        # Past the weekend and Washington's Birthday.
        assert await do("next-day") == {"trading_date": "2021-02-16"}
        assert await do.states() == {"XYZ": {"pre-open": 2}}


@virtual
async def test_a_halt_takes_series_classes_an_underlying_or_all():
    async with market() as do:
        await do("add-class XYZ7 --underlying XYZ --mini")
        await do("list XYZ7210319C00050000")
        for words, halted in (
            (CALL, [0, 1, 0]),
            (f"ABC {PUT}", [1, 1, 0]),
            (f"{CALL} XYZ", [0, 2, 0]),
            ("--underlying XYZ", [0, 2, 1]),
            ("--all", [1, 2, 1]),
        ):
            await do("open --all --as-it-stands")
            await do(f"halt {words}")
            assert [each.get("halted", 0) for each in (await do.states()).values()] == halted


@virtual
async def test_bad_input_is_named_and_changes_nothing():
    async with market() as do:
        before = [await do(words) for words in ("status", "class XYZ", "members")]
        for words, cause in (
            ("halt", "name classes or series"),
            ("halt XYZ --all", "or else --all"),
            ("halt XYZ NOPE", "the class 'NOPE' is not listed"),
            ("halt ''", "the class '' is not listed"),
            ("halt XYZ210319C00099000", "the series .* is not listed"),
            ("halt --underlying NOPE", "no class is on 'NOPE'"),
            (f"close ABC {CALL}", "is a series"),
            ("start-day soon", "'soon' is not a date"),
            ("start-day 2021-01-04", "cannot go back"),
            ("underlying XYZ 1e3 2", "not an amount of dollars"),
            (f"report-trade {CALL} 99999999999 1", "not a whole number"),
            (f"report-trade {CALL} 1 1.001", "not a multiple"),
            ("reenter NOBODY", "NOBODY"),
            ("release nobody", "nobody"),
            ("add-class XYZ", "already listed"),
            ("add-class lower", "capital letters"),
            ("add-class NEW --partition 9", "partition"),
            ("change-class XYZ", "nothing to change"),
            ("change-class XYZ --product bond", "use equity, etf"),
            ("change-class XYZ --closes-late", "only a class on an ETF or an index"),
            ("change-class XYZ --switch-off limit", "use market"),
            ("change-class XYZ --set speed=1", "'speed' is not a setting"),
            ("change-class XYZ --set route_timer_ms=1001", "from 1 to 1,000"),
            ("change-class XYZ --set route_timer_ms=-1", "route_timer_ms: '-1' is not"),
            ("change-class XYZ --set valid_width=0.25", "not a row FROM:AMOUNT"),
            ("change-class XYZ --set valid_width=1:0.25", "must rise from zero"),
            ("list", "name series"),
            ("list XYZ210319C00060000 NEW210319C00060000", "'NEW' is not listed"),
            ("list XYZ210319C00060000 ABC200320C00060000", "expired on 2020-03-20"),
            ("list XYZ", "not an OSI symbol"),
            ("list --chain absent.csv", "absent.csv"),
            (f"delist {OTHER} XYZ", "XYZ is a class"),
            ("book XYZ", "XYZ is a class"),
            ("series NOPE", "not listed"),
            ("add-member alice", "already a member"),
            ("add-member carol --badge M", "belongs to maker"),
            ("add-member 'a\x1b[2J'", r"a\\x1b"),
            ("add-member a\udcff", "utf-8|UTF-8"),
            ("change-member alice --clearing-firm nobody", "no member 'nobody'"),
            ("change-member alice --remove-badge M", "no badge 'M'"),
            ("change-member alice --capacities rich", "use customer"),
            ("set-badge maker M --unassign XYZ", "assigned in every class"),
            ("suspend nobody", "no member 'nobody'"),
        ):
            with pytest.raises(BadInput, match=cause):
                await do(words)
        assert [await do(words) for words in ("status", "class XYZ", "members")] == before


@virtual
async def test_changing_one_term_of_a_class_keeps_the_rest():
    async with market() as do:
        added = await do(
            "add-class SPY --product etf --mini --closes-late --increments all-penny --lmm M"
            " --partition 1 --switch-off market,gtc --set quote-width=2.50"
            " --set valid_width=0:0.10,3:0.20 --set small_order_size=0"
        )
        assert added["settings"]["valid_width"] == "0.00:0.10,3.00:0.20"
        assert (added["partition"], added["switched_off"]) == (1, ["market", "gtc"])
        settings = added["settings"] | {"route_timer_ms": 50, "quote_width": "5.00"}
        changed = await do(
            "change-class SPY --set route_timer_ms=50 --set quote_width=default --switch-on gtc"
        )
        assert changed == added | {"settings": settings, "switched_off": ["market"]}
        wanted = changed | {"mini": False, "lead_market_maker": ""}
        assert await do("change-class SPY --no-mini --lmm ''") == wanted
        # Every setting can be given as it is shown.
        everything = " ".join(f"--set {name}={value}" for name, value in settings.items())
        assert (await do(f"change-class ABC {everything}"))["settings"] == settings


@virtual
async def test_series_are_listed_from_a_chain_confined_and_delisted():
    async with market() as do, do.client("alice") as alice:
        await do("start-day 2021-03-01")
        await do("add-class DMO")
        assert (await do(f"list --chain {CHAIN}"))["listed"] == 2
        assert "6 series expired" in do.text
        await do(f"closing-only {CALL}")
        assert [each["closing_only"] for each in await do("series XYZ")] == [True, False]
        with pytest.raises(Rejected, match="Rule 1010"):
            await alice.buy(CALL, 1, "1.00")
        await do("closing-only XYZ --off")
        order = await alice.buy(CALL, 1, "1.00")
        assert await do(f"delist {CALL}") == {"delisted": 1}
        assert (await alice.done(order)).status == "cancelled"
        assert [each["series"] for each in await do("series XYZ")] == [PUT]


@virtual
async def test_changing_one_thing_of_a_member_keeps_the_rest():
    async with market() as do:
        await do("change-member maker --mnemonic A,B --capacities maker,firm --clearing-firm bob")
        await do("set-badge maker M2 --kind rsqt --group G --assignments XYZ")
        before = await do("set-badge maker M2 --assign ABC --declines-directed-orders")
        assert before["badges"][1] == {
            "badge": "M2",
            "kind": "rsqt",
            "group": "G",
            "assignments": ["XYZ", "ABC"],
            "declines_directed_orders": True,
            "cancels_locking_quotes": False,
        }
        await do("suspend maker")
        assert await do("members maker") == before | {"suspended": True}
        assert (await do("status"))["suspended"] == ["maker"]
        assert await do("reinstate maker") == before
        after = await do("change-member maker --remove-badge M --remove-mnemonic A --capacities ''")
        changes = {"badges": before["badges"][1:], "mnemonics": ["B"], "capacities": []}
        assert after == before | changes
        async with do.client("maker") as maker:
            assert await maker.quote([Quote(OTHER, 1, "1.00", "1.10", 1)]) == []


@virtual
async def test_a_token_comes_from_the_environment_or_standard_input(monkeypatch):
    async with market() as do:
        monkeypatch.setenv("PHLOX_MEMBER_TOKEN", token("first"))
        assert "token" not in await do("add-member carol --token-from env")
        assert token("first") not in do.text
        monkeypatch.setattr("sys.stdin", io.StringIO(f"{token('second')}\r\n{token('third')}\nx\n"))
        assert (await do("change-member carol --token-from stdin --keep-tokens"))["tokens"] == 2
        assert (await do("change-member carol --token-from stdin"))["tokens"] == 1
        with pytest.raises(BadInput, match="standard input must hold a token"):
            await do("change-member carol --token-from stdin")
        assert (await do.client("third").reference()).members[0].name == "carol"
        with pytest.raises(CallFailed, match="no member has this token"):
            await do.client("first").reference()


@virtual
async def test_a_token_is_rotated_with_an_overlap_and_revoked():
    async with market() as do, do.client("bob") as old:
        order = await old.buy(CALL, 1, "1.00")
        fresh = (await do("change-member bob --token-from generate --keep-tokens"))["token"]
        async with do.access.client(fresh) as new:
            await old.query(order.id, CALL)
            assert (await do("change-member bob --revoke-tokens old"))["tokens"] == 1
            with pytest.raises(CallFailed, match="no member has this token"):
                await old.query(order.id, CALL)
            assert (await new.query(order.id, CALL)).leaves == 1
            assert (await do("change-member bob --revoke-tokens all"))["tokens"] == 0
            with pytest.raises(CallFailed, match="no member has this token"):
                await new.query(order.id, CALL)


@virtual
async def test_staff_end_a_multi_trigger_removal_and_a_kill_switch():
    quote = [Quote(CALL, 10, "1.00", "1.10", 10)]
    async with market() as do, do.client("maker") as maker, do.client("alice") as alice:
        await maker.set_thresholds("XYZ", 1_000, volume=5)
        await maker.set_multi_trigger(1_000, 1)
        await maker.quote(quote)
        await alice.buy(CALL, 10, "1.10")
        await asyncio.sleep(1)
        removals = (await do("status"))["removals"]
        assert ("M", "multi-trigger") in [(each["badge"], each["reason"]) for each in removals]
        await do("reenter M")
        await maker.reenter("XYZ")
        assert await maker.quote(quote) == []
        await alice.kill_switch()
        with pytest.raises(Rejected):
            await alice.buy(CALL, 1, "1.10")
        await do("release alice")
        assert (await alice.buy(CALL, 1, "1.10")).filled == 1


@virtual
async def test_the_underlyings_quote_and_a_late_trade():
    async with market() as do, do.client("maker") as maker, do.access.market_data() as feeds:
        wide = [Quote(CALL, 1, "10.00", "17.00", 1)]
        assert await maker.quote(wide)
        await do("underlying XYZ 60 68")
        assert await maker.quote(wide) == []
        async with do.access.staff() as staff:
            cursors = await staff.sync()
        assert (await do(f"report-trade {CALL} 7 1.05 --out-of-sequence"))["price"] == "1.05"
        stream = feeds.topo(["XYZ"], cursors)
        while not (messages := (await anext(stream)).messages):
            pass
        await stream.aclose()
        assert (messages[0].trade.quantity, messages[0].trade.price) == (7, 10_500)


@virtual
async def test_a_book_comes_from_the_shard_that_has_it():
    async with market() as do, do.client("maker") as maker, do.client("alice") as alice:
        await do.exchange.add("matching")
        await asyncio.sleep(1)
        do.access = do.exchange.access
        await maker.quote([Quote(CALL, 10, "1.00", "1.10", 10)])
        await alice.buy(CALL, 2, "1.05", id="plain")
        await alice.buy(CALL, 50, "1.10", id="whole", all_or_none=True)
        await alice.buy(CALL, 1, "market", id="stop", stop_price="1.50")
        book = await do(f"book {CALL}")
        assert [
            [(e["id"], e["price"]) for e in book[p]] for p in ("bids", "all_or_none", "stops")
        ] == [
            [("plain", "1.05"), ("", "1.00")],
            [("whole", "1.10")],
            [("stop", "1.50")],
        ]
        assert "PBBO  bid 2 at 1.05  ask 10 at 1.10" in do.text
        assert (await do(f"book {OTHER}"))["nbbo"]["bid"] is None


@virtual
async def test_status_shows_what_it_can_while_a_service_is_down():
    async with market() as do:
        await do.exchange.kill(do.exchange.of("risk")[0])
        status = await do("status --timeout 1")
        assert (status["removals"], do.outcome.failed) == (None, True)
        assert status["classes"][0]["states"] == {"open": 1}
        do.access = replace(do.access, addresses={"order-entry": do.access.at("order-entry")})
        await do("status")
        assert ("PHLOX_MARKET_DATA" in do.text, do.outcome.failed) == (True, False)


@virtual
async def test_no_answer_is_not_a_refusal_and_a_members_token_is_not_staffs():
    async with market() as do:
        await do.exchange.kill(do.exchange.of("matching")[0])
        with pytest.raises(PhloxError, match="outcome is unknown") as raised:
            await do("--timeout 1 halt XYZ")
        assert not isinstance(raised.value, BadInput)
        do.access = replace(do.access, staff_token=token("alice"))
        with pytest.raises(BadInput, match="a member may not send halt"):
            await do("halt XYZ")
        do.access = replace(do.access, staff_token=token("nobody"))
        with pytest.raises(BadInput, match="does not take this token"):
            await do("status")


@virtual
async def test_a_book_waits_for_a_partition_that_is_between_owners():
    async with market() as desk:
        [process] = [each for each in desk.exchange.processes if each.program == "matching"]
        shard = process.service.shard
        share, shard.share = shard.share, frozenset()
        with pytest.raises(PhloxError, match="no shard gave the book"):
            await desk(f"book {CALL}")
        asyncio.get_running_loop().call_later(2, setattr, shard, "share", share)
        assert (await desk(f"book {CALL}"))["state"] == "open"
