"""Members and Market Makers, and what removes a member's interest: kill switches and leases."""

from typing import Any

from phlox.api.commands_pb2 import Command, EndLease, KillSwitch, RenewLease, Scope
from phlox.api.reference_pb2 import MarketMaker, Member
from phlox.client.entry import accepted
from phlox.client.words import MAKER_KIND
from phlox.engine.reference.members import EVERY_CLASS
from phlox.lab.files.faults import shown
from phlox.lab.scenario import notation
from phlox.lab.scenario.declared import Declared
from phlox.lab.scenario.stage import Stage
from phlox.lab.scenario.statements.table import Action, Statement
from phlox.lab.scenario.words import Options, Words, list_of, one_of

_MEMBER_USAGE = "[mnemonics=NAME,NAME] [clearing=MEMBER] [notices] [floor-broker]"
_SCOPE_USAGE = "[quotes] [orders] [only=NAME,NAME]"
_KIND = one_of("a kind of Market Maker", "sqt", "rsqt", "lmm", "floor")
_SCOPE: Options = {"quotes": None, "orders": None, "only": list_of(str)}


def _member(words: Words, declared: Declared) -> Action:
    name = words.take("member's name", declared.new_member)
    options = words.options(_member_options(declared))
    _declare(declared, name, options)
    return lambda stage: stage.members.add(name, _terms(stage, options))


def _maker(words: Words, declared: Declared) -> Action:
    name = words.take("maker's name", declared.new_maker)
    own: Options = {"group": str, "declines-directed": None, "cancels-locking": None, "kind": _KIND}
    options = words.options(
        {**own, "classes": list_of(declared.a_class), **_member_options(declared)}
    )
    declared.makers.add(name)
    _declare(declared, name, options)
    if "group" in options:
        declared.groups.setdefault(options["group"], name)

    async def run(stage: Stage) -> None:
        classes = [stage.names.classes[each] for each in options.get("classes", ())]
        maker = MarketMaker(
            badge=stage.names.members[name],
            assignments=classes or [EVERY_CLASS],
            declines_directed_orders="declines-directed" in options,
            cancels_locking_quotes="cancels-locking" in options,
            group=stage.names.groups[options["group"]] if "group" in options else "",
        )
        if "kind" in options:
            maker.kind = MAKER_KIND.value(options["kind"])
        member = _terms(stage, options)
        member.makers.append(maker)
        await stage.members.add(name, member)

    return run


def _declare(declared: Declared, name: str, options: dict[str, Any]) -> None:
    declared.members.add(name)
    if "floor-broker" in options:
        declared.last_broker = name


def _member_options(declared: Declared) -> Options:
    switches = {"notices": None, "floor-broker": None}
    return {"mnemonics": list_of(str), "clearing": declared.a_member, **switches}


def _terms(stage: Stage, options: dict[str, Any]) -> Member:
    return Member(
        mnemonics=[stage.names.mnemonics[name] for name in options.get("mnemonics", ())],
        clearing_firm=stage.names.members[options["clearing"]] if "clearing" in options else "",
        wants_clearing_notices="notices" in options,
        floor_broker="floor-broker" in options,
    )


def _kill(words: Words, declared: Declared) -> Action:
    member, options = words.take("member", declared.a_member), words.options(_SCOPE)
    return lambda stage: _send(
        stage, member, Command(kill_switch=KillSwitch(scope=_scope(stage, member, options)))
    )


def _release(words: Words, declared: Declared) -> Action:
    member = words.take("member", declared.a_member)
    return lambda stage: stage.staff.release_kill_switch(stage.names.members[member])


def _heartbeat(words: Words, declared: Declared) -> Action:
    member, lease = words.take("member", declared.a_member), words.take("connection", _connection)
    options = words.options({**_SCOPE, "timeout": notation.time_ms})

    async def run(stage: Stage) -> None:
        renewal = RenewLease(
            lease=stage.names.leases[lease],
            timeout_ms=options.get("timeout", 0) * stage.stretch,
            scope=_scope(stage, member, options),
        )
        await _send(stage, member, Command(renew_lease=renewal))

    return run


def _disconnect(words: Words, declared: Declared) -> Action:
    member, lease = words.take("member", declared.a_member), words.take("connection", _connection)
    keeps = "keep" in words.options({"keep": None})

    async def run(stage: Stage) -> None:
        end = EndLease(lease=stage.names.leases[lease], keeps_interest=keeps)
        await _send(stage, member, Command(end_lease=end))

    return run


def _connection(word: str) -> str:
    if "=" in word or word.lower() in ("quotes", "orders", "keep"):
        raise ValueError(f"the connection's name is missing before {shown(word)}")
    return word


def _scope(stage: Stage, member: str, options: dict[str, Any]) -> Scope:
    """With neither kind named, it has both. A maker's own name is its badge."""
    only = options.get("only", ())
    return Scope(
        quotes="quotes" in options or "orders" not in options,
        orders="orders" in options or "quotes" not in options,
        badges=[stage.names.members[name] for name in only if name == member],
        mnemonics=[stage.names.mnemonics[name] for name in only if name != member],
    )


async def _send(stage: Stage, member: str, command: Command) -> None:
    client = await stage.members.client(member)
    accepted((await client.submit(command)).reports[0])


STATEMENTS = (
    Statement("member", f"NAME {_MEMBER_USAGE}", _member),
    Statement(
        "maker",
        "NAME [kind=sqt|rsqt|lmm|floor] [group=NAME] [classes=CLASS,CLASS] [declines-directed]"
        f" [cancels-locking] {_MEMBER_USAGE}",
        _maker,
    ),
    Statement("kill", f"MEMBER {_SCOPE_USAGE}", _kill),
    Statement("release", "MEMBER", _release),
    Statement("heartbeat", f"MEMBER CONNECTION [timeout=TIME] {_SCOPE_USAGE}", _heartbeat),
    Statement("disconnect", "MEMBER CONNECTION [keep]", _disconnect),
)
