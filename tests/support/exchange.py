"""A small open exchange for tests, on virtual time."""

import asyncio
import functools
from datetime import date

from phlox.runtime.clock import run_virtual

START_MS = 1_612_191_600_000
TODAY = date(2021, 2, 1)
CALL = "XYZ210319C00050000"
PUT = "XYZ210319P00050000"
OTHER = "ABC210319C00020000"


def token(member):
    return f"{member}-token".ljust(16, "x")


def virtual(test):
    """Runs an async test on virtual time."""

    @functools.wraps(test)
    def run(*args, **kwargs):
        run_virtual(test(*args, **kwargs), START_MS)

    return run


def real(test):
    """Runs an async test on the real clock."""

    @functools.wraps(test)
    def run(*args, **kwargs):
        asyncio.run(test(*args, **kwargs))

    return run


async def open_market(access):
    """Members alice and bob, and maker with the badge M. XYZ is in partition 0 and ABC in 1."""
    async with access.staff() as staff:
        await staff.start_day(TODAY, seed=1)
        await staff.add_member("alice", token("alice"))
        await staff.add_member("bob", token("bob"))
        await staff.add_member("maker", token("maker"), badges=["M"])
        await staff.set_class("XYZ", partition=0)
        await staff.set_class("ABC", partition=1)
        await staff.list_series([CALL, PUT, OTHER])
        await staff.open_as_it_stands()
