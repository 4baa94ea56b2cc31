"""Every RPC of the protos, called with every kind of token."""

import importlib
import pkgutil

import grpc
import pytest
from google.protobuf.message_factory import GetMessageClass

from phlox import api
from phlox.api.commands_pb2 import CancelOrder, Command
from phlox.api.order_entry_pb2 import GetReferenceRequest, SessionRequest, SubmitRequest
from phlox.api.risk_pb2 import ListRemovalsRequest
from phlox.client.words import REASON
from phlox.runtime.clock import settle
from phlox.runtime.rpc.guard import bearer
from tests.support.calls import Market, bid, fails
from tests.support.exchange import CALL, token, virtual
from tests.support.protections import trip

METHODS = {
    f"{service.name}.{method.name}": method
    for module in pkgutil.iter_modules(api.__path__)
    if module.name.endswith("_pb2")
    for file in [importlib.import_module(f"phlox.api.{module.name}").DESCRIPTOR]
    for service in file.services_by_name.values()
    for method in service.methods
}
PROGRAMS = {
    "OrderEntryService": "order-entry",
    "MarketDataService": "market-data",
    "RiskService": "risk",
    "RouterService": "router",
    "MatchingService": "matching",
    "AwayMarketsService": "away-markets",
}
OK, WHO, NO = "OK", "UNAUTHENTICATED", "PERMISSION_DENIED"
CALLERS = ("no token", "unknown", "revoked", "member", "staff", "away markets")
MEMBERS_AND_STAFF = (WHO, WHO, WHO, OK, OK, WHO)
STAFF = (WHO, WHO, WHO, NO, OK, WHO)
# A shard keeps no directory of members, so to it all other tokens are alike.
SHARD = (WHO, NO, NO, NO, OK, NO)
ROUTER = (WHO, WHO, WHO, WHO, WHO, OK)


async def cannot_cancel(market, name, wrap):
    order = await market.alice.buy(CALL, 1, "1.00")
    command = Command(cancel_order=CancelOrder(id=order.id, symbol=CALL))
    async for response in responses(market, name, token("bob"), wrap(command)):
        if response.reports:
            break
    assert REASON.word(response.reports[0].rejected.reason) == "unknown-order"
    assert [entry.id for entry in (await market.shard.book(CALL)).bids] == [order.id]


async def by_submit(market, name):
    await cannot_cancel(market, name, lambda command: SubmitRequest(command=command))


async def by_session(market, name):
    await cannot_cancel(market, name, lambda command: SessionRequest(commands=[command]))


async def sees_only_itself(market, name):
    reference = await first(market, name, token("bob"), GetReferenceRequest())
    assert [member.name for member in reference.members] == ["bob"]


async def sees_no_removal(market, name):
    await trip(market.maker, market.alice, CALL)
    assert (await first(market, name, token("maker"))).removals
    assert not (await first(market, name, token("bob"))).removals
    with fails("NOT_FOUND"):
        await first(market, name, token("bob"), ListRemovalsRequest(badge="M"))


async def names_nobody(market, name):
    await market.submit("alice", bid("private-id", price=12_300))
    await settle()
    heard = ""
    async for response in responses(market, name, token("bob")):
        heard += str(response)
        if "12300" in heard:
            break
    assert "alice" not in heard
    assert "private-id" not in heard


# The status for each of CALLERS, and what a member must not get of another's. None is for a call
# that no member may make, or that has nothing of any member's.
ROWS = {
    "OrderEntryService.Submit": (MEMBERS_AND_STAFF, by_submit),
    "OrderEntryService.Session": (MEMBERS_AND_STAFF, by_session),
    "OrderEntryService.GetReference": (MEMBERS_AND_STAFF, sees_only_itself),
    "MarketDataService.StreamTopo": (MEMBERS_AND_STAFF, names_nobody),
    "MarketDataService.StreamOrders": (MEMBERS_AND_STAFF, names_nobody),
    "MarketDataService.StreamDepth": (MEMBERS_AND_STAFF, names_nobody),
    "RiskService.ListRemovals": (MEMBERS_AND_STAFF, sees_no_removal),
    "RouterService.GetAwayQuotes": (MEMBERS_AND_STAFF, None),
    "RouterService.ListRoutes": (STAFF, None),
    "MatchingService.GetStatus": (SHARD, None),
    "MatchingService.GetBook": (SHARD, None),
    "MatchingService.GetDigest": (SHARD, None),
    "AwayMarketsService.StreamQuotes": (ROUTER, None),
    "AwayMarketsService.Route": (ROUTER, None),
    "AwayMarketsService.CrossStock": (ROUTER, None),
    "AwayMarketsService.Simulate": (ROUTER, None),
}
# Where an empty request would be refused.
REQUESTS = {
    "MatchingService.GetBook": {"symbol": CALL},
    "AwayMarketsService.Simulate": {"quotes": {"venue": "AWAY"}},
}


def responses(market, name, secret, request=None):
    method = METHODS[name]
    service = method.containing_service
    if request is None:
        request = GetMessageClass(method.input_type)(**REQUESTS.get(name, {}))

    async def only():
        yield request

    call = market.channel(PROGRAMS[service.name]).stream_stream(
        f"/{service.full_name}/{method.name}",
        request_serializer=lambda message: message.SerializeToString(),
        response_deserializer=GetMessageClass(method.output_type).FromString,
    )
    given = only() if method.client_streaming else request
    return call(given, timeout=30, metadata=bearer(secret) if secret else ())


async def first(market, name, secret, request=None):
    call = responses(market, name, secret, request)
    try:
        return await anext(call)
    finally:
        call.cancel()


async def status(market, name, secret):
    try:
        await first(market, name, secret)
    except grpc.aio.AioRpcError as error:
        return error.code().name
    return OK


def test_every_rpc_has_a_row():
    assert sorted(ROWS) == sorted(METHODS)


@pytest.mark.parametrize("name", ROWS)
@virtual
async def test_who_may_call(name):
    wanted, keeps_members_apart = ROWS[name]
    async with Market() as market:
        await market.staff.add_member("carol", token("revoked"))
        await market.staff.add_member("carol", token("carol"))
        await settle()
        secrets = ["", token("unknown"), token("revoked"), token("carol")]
        secrets += [market.access.staff_token, market.access.away_token]
        found = [await status(market, name, secret) for secret in secrets]
        assert dict(zip(CALLERS, found, strict=True)) == dict(zip(CALLERS, wanted, strict=True))
        if keeps_members_apart:
            await keeps_members_apart(market, name)
