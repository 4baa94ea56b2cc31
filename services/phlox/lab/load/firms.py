"""Episodes about one of the load's members: it is locked out, and then let in again."""

from functools import partial

from phlox.api import commands_pb2 as commands
from phlox.api.risk_pb2 import ListRemovalsResponse
from phlox.client import Quote, Risk
from phlox.lab.load.draws import any_class, any_maker, any_series, price
from phlox.lab.load.entries import Kind
from phlox.lab.load.floor import Floor
from phlox.lab.load.market import Listed
from phlox.lab.load.orders import place
from phlox.lab.load.quotes import quote_class, send_quotes, send_reentry, send_thresholds

_MOMENT_SECONDS = 0.1
_TRIGGERS = 2
_PERIOD_MS = 15_000
# Triggers that were seen this soon after the setting are within its period by the log's clock too.
_SURELY_WITHIN_US = 3_000_000


def change_member(floor: Floor) -> None:
    member = floor.market.member(
        any_maker(floor),
        declines_directed_orders=floor.random.random() < 0.3,
        cancels_locking_quotes=floor.random.random() < 0.5,
    )
    floor.run_errand(lambda: floor.staff(set_member=commands.SetMember(member=member)))


def kill_switch(floor: Floor) -> None:
    member, scope = _some_interest(floor)
    name = floor.market.members[member]

    async def episode() -> None:
        await floor.broadcast(member, kill_switch=commands.KillSwitch(scope=scope))
        place(floor, any_series(floor), "buy", -1, capacity="firm", member=member)
        await floor.wait(_MOMENT_SECONDS)
        await floor.staff(release_kill_switch=commands.ReleaseKillSwitch(member=name))

    floor.begin_episode(name, episode)


def lease(floor: Floor) -> None:
    """A connection falls silent, or ends on purpose."""
    member, scope = _some_interest(floor)
    name, timeout_ms = floor.new_id(), 1_000 if scope.orders else 100
    renewal = commands.RenewLease(lease=name, timeout_ms=timeout_ms, scope=scope)
    ending = commands.EndLease(lease=name, keeps_interest=floor.random.random() < 0.5)
    runs_out = floor.random.random() < 0.6

    async def episode() -> None:
        await floor.broadcast(member, renew_lease=renewal)
        await floor.wait(timeout_ms / 1_000 if runs_out else _MOMENT_SECONDS / 2)
        if not runs_out:
            await floor.broadcast(member, end_lease=ending)

    floor.begin_episode(floor.market.members[member], episode)


def multi_trigger(floor: Floor) -> None:
    """One at a time, since a Group's purge cannot be told from that of a badge in it."""
    risk = floor.risk
    if floor.locked_out:
        floor.begin_episode(floor.market.group, lambda: let_in(floor))
    elif risk is not None:
        floor.begin_episode(floor.market.group, lambda: _reach_multi_trigger(floor, risk))


async def let_in(floor: Floor) -> None:
    """Ends a purge that landed after its episode's re-entry."""
    members = sorted({member for member, _ in floor.locked_out})
    if members:
        await floor.staff(staff_reenter=commands.StaffReenter(group=floor.market.group))
    for member in members:
        await floor.staff(staff_reenter=commands.StaffReenter(badge=floor.market.badges[member]))


async def _reach_multi_trigger(floor: Floor, risk: Risk) -> None:
    market, member = floor.market, any_maker(floor)
    badge, group, makers = market.badges[member], "", [member]
    if badge in market.grouped and floor.random.random() < 0.5:
        badge, group, makers = "", market.group, list(range(len(market.grouped)))
    classes = floor.random.sample(market.classes, min(_TRIGGERS, len(market.classes)))
    places = [(makers[index % len(makers)], listed) for index, listed in enumerate(classes)]
    # A purge is reported only where the Market Maker has had thresholds or quotes.
    others = {each.partition: each for each in market.classes}
    for listed in classes:
        others.pop(listed.partition, None)
    watched = places + [(member, listed) for listed in others.values()]
    for answer in [send_thresholds(floor, *each, period_ms=1_000, volume=1) for each in watched]:
        if answer is None:
            return
        await answer

    setting = commands.SetMultiTrigger(
        badge=badge, group=group, period_ms=_PERIOD_MS, triggers=_TRIGGERS
    )
    if await _trigger(floor, member, setting, places):
        awaited = {(maker, listed.root) for maker, listed in watched}
        await floor.changed.until(lambda: awaited <= floor.locked_out)
        told = await floor.insist(lambda: risk.removals(market.badges[member]))
        answered = ListRemovalsResponse(removals=told).SerializeToString()
        floor.recorder.add(Kind.LOCKED_OUT, answered, member)
        quote_class(floor, member, any_class(floor))
    off = commands.SetMultiTrigger(badge=badge, group=group)
    await floor.broadcast(member, set_multi_trigger=off)
    await floor.staff(staff_reenter=commands.StaffReenter(badge=badge, group=group))
    for each in watched:
        send_thresholds(floor, *each)


async def _trigger(
    floor: Floor, member: int, setting: commands.SetMultiTrigger, places: list[tuple[int, Listed]]
) -> bool:
    """True if the threshold is surely reached. Otherwise the re-entry may race with a purge."""
    began_us, makers = floor.recorder.time_us, sorted({maker for maker, _ in places})
    cursors = (await floor.broadcast(member, set_multi_trigger=setting)).cursors
    for maker in makers:
        await floor.insist(partial(floor.clients[maker].reach, cursors))
    floor.triggers.clear()
    for maker, listed in places:
        send_reentry(floor, maker, listed)
        symbol = floor.random.choice(listed.symbols)
        send_quotes(floor, maker, [Quote(symbol, 20, price("buy", -1), price("sell", -2), 20)])
        place(floor, symbol, "sell", 1, capacity="firm", size=300, time_in_force="ioc", iso=True)
    await floor.wait(_MOMENT_SECONDS)
    is_in_time = floor.recorder.time_us - began_us < _SURELY_WITHIN_US
    return is_in_time and sum(floor.triggers[maker] for maker in makers) >= _TRIGGERS


def _some_interest(floor: Floor) -> tuple[int, commands.Scope]:
    member = floor.random.randrange(len(floor.market.members))
    badges = floor.market.badges[member : member + 1]
    if not badges:
        return member, commands.Scope(orders=True)
    orders, by_badge = floor.random.random() < 0.4, floor.random.random() < 0.5
    return member, commands.Scope(quotes=True, orders=orders, badges=badges if by_badge else [])
