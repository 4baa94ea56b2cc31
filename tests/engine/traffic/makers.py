"""What Market Makers do through the quote stream, and the protections that members set."""

from phlox.engine import messages as m
from phlox.engine.exchange import STAFF
from tests.engine import market
from tests.engine.market import BADGES, BUY, RISK, SELL, cents, sent_by
from tests.engine.traffic.source import MAKERS, SIZES


def quote(t):
    (sender, badge), symbols = t.pick([MAKERS[0], *MAKERS]), t.some_symbols()
    return sent_by(sender, m.QuoteBlock(badge, t.count, symbols, *t.two_sided(symbols, 3)))


def quote_with_the_crowd(t):
    """Brings many Market Makers to one price."""
    sender, badge = t.pick(MAKERS)
    columns = [[cents(295)], [t.pick(SIZES)], [cents(300)], [t.pick(SIZES)]]
    return sent_by(sender, m.QuoteBlock(badge, t.count, [market.CALL], *columns))


def sweep(t):
    (sender, badge), symbol = t.pick(MAKERS), t.symbol()
    terms = t.pick([BUY, SELL]), t.pick(SIZES), t.price(symbol)
    return sent_by(sender, m.Sweep(f"o{t.count}", symbol, *terms, badge, iso=t.chance(20)))


def opening_sweep(t):
    command = sweep(t)
    command.opening, command.iso = True, t.chance(3)
    return command


def purge(t):
    sender, badge = t.pick(MAKERS)
    return sent_by(sender, m.PurgeQuotes(badge, t.count, t.pick(["XYZ", "ABC"])))


def reenter(t):
    sender, badge = t.pick(MAKERS)
    return sent_by(sender, m.Reenter(badge, t.count, market.UNDERLYINGS[t.class_symbol()]))


def set_thresholds(t):
    sender, badge = t.pick(MAKERS)
    period_ms, percentage = t.pick([1, 100, 500, 2_000, 15_000]), t.pick([0, 50, 101, 150, 250])
    underlying, volume = market.UNDERLYINGS[t.class_symbol()], t.pick([0, 0, 20, 60, 150])
    return sent_by(sender, m.SetThresholds(badge, underlying, period_ms, percentage, volume))


def _target(t):
    """A sender, with a badge or a Group."""
    sender, badge = t.pick(MAKERS)
    return (sender, badge, "") if t.chance(60) else (sender, "", "G")


def set_multi_trigger(t):
    sender, badge, group = _target(t)
    return sent_by(sender, m.SetMultiTrigger(badge, group, t.pick([50, 15_000]), t.pick([0, 1, 3])))


def multi_trigger_purge(t):
    _, badge, group = _target(t)
    t.later(m.StaffReenter(badge, group))
    return sent_by(RISK, m.MultiTriggerPurge(badge, group, t.pick([0, 1, t.count]), t.chance(70)))


def staff_reenter(t):
    _, badge, group = _target(t)
    return sent_by(STAFF, m.StaffReenter(badge, group, t.pick([0, 0, 1, t.count])))


def _scope(t, sender):
    scope = m.Scope(*t.pick([(True, False), (False, True), (True, True)]))
    scope.badges = [badge for badge in BADGES[sender] if t.chance(30)]
    scope.mnemonics = ["ONE"] * t.chance(15)
    return scope


def kill_switch(t):
    sender = t.pick(list(BADGES))
    t.later(m.ReleaseKillSwitch(sender, t.chance(70)))
    return sent_by(sender, m.KillSwitch(_scope(t, sender), t.chance(70)))


def release_kill_switch(t):
    return sent_by(STAFF, m.ReleaseKillSwitch(t.pick(list(BADGES)), t.chance(70)))


def _lease(t):
    """A name that has ended cannot be used again, so names move on."""
    return f"{t.pick('ab')}{t.count // 100}"


def renew_lease(t):
    sender, timeout_ms = t.pick(list(BADGES)), t.pick([0, 100, 1_000, 1_000])
    return sent_by(sender, m.RenewLease(_lease(t), timeout_ms, _scope(t, sender)))


def end_lease(t):
    return sent_by(t.pick(list(BADGES)), m.EndLease(_lease(t), t.chance(30)))
