"""Staff's and the away markets' tokens, and that none is there by default."""

from dataclasses import replace

import pytest

from phlox.client import hash_token
from phlox.lab.embedded import Embedded
from phlox.lab.programs import PROGRAMS, build
from phlox.lab.traders.listing import USUAL_TOKEN
from phlox.lab.traders.members import register_simulated
from phlox.lab.traders.service import Traders
from phlox.runtime.clock import settle
from phlox.runtime.errors import BadInput
from phlox.runtime.settings import Settings
from phlox.runtime.tasks import in_background
from tests.support.calls import Market, fails
from tests.support.exchange import token, virtual

OLD, NEW = token("old"), token("new")


async def ask(market, program, secret):
    """Of the newest replica."""
    address = market.of(program)[-1].address
    own = {"staff_token": secret, "away_token": secret, "addresses": {program: [address]}}
    access = replace(market.access, **own)
    client, question = {
        "order-entry": (access.staff, lambda staff: staff.reference()),
        "matching": (lambda: access.shard(address), lambda shard: shard.status()),
        "away-markets": (access.away, lambda away: away.quote("AWAY", [])),
    }[program]
    async with client() as connected:
        await question(connected)


@pytest.mark.parametrize(
    ("program", "role", "refusal"),
    [
        ("order-entry", "staff", "UNAUTHENTICATED"),
        ("matching", "staff", "PERMISSION_DENIED"),
        ("away-markets", "away", "UNAUTHENTICATED"),
    ],
)
@virtual
async def test_a_service_needs_only_hashes_and_takes_several(program, role, refusal):
    async def start_with(*secrets):
        hashes = tuple(map(hash_token, secrets))
        await market.add(program, **{f"{role}_token": "", f"{role}_token_hashes": hashes})
        await market.ready()

    async with Market() as market:
        await start_with(OLD, NEW)
        await ask(market, program, OLD)
        await ask(market, program, NEW)
        await start_with(NEW)
        await ask(market, program, NEW)
        for useless in OLD, hash_token(NEW):
            with fails(refusal):
                await ask(market, program, useless)


@pytest.mark.parametrize("program", PROGRAMS)
@virtual
async def test_no_service_starts_without_a_token(program):
    with pytest.raises(BadInput, match="there is no default token"):
        async with build(program, Settings()):
            pass


@virtual
async def test_the_simulated_traders_bring_no_token_that_another_exchange_has():
    async with Embedded(seed=1) as ours, Embedded(seed=1) as theirs:
        traders = Traders(ours.access, None)
        async with in_background(traders.run()), ours.access.staff() as staff:
            while not traders.is_ready():
                await settle()
            names = [member.name for member in (await staff.reference()).members]
            guesses = [await register_simulated(theirs.access, name) for name in names]
            assert guesses
            for guess in USUAL_TOKEN, *guesses:
                with fails("UNAUTHENTICATED"):
                    await ours.access.client(guess).reference()
