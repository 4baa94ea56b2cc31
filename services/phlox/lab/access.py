"""The way in to a running exchange of any kind: its addresses, its tokens, and clients for them."""

import hmac
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from random import Random
from typing import Any, Self

from phlox.client import Client, MarketData, Risk, Router, Shard, Staff
from phlox.lab.addresses import read_addresses
from phlox.lab.away import AwayControl
from phlox.lab.cluster import LocalCluster
from phlox.lab.feeds.access import FeedAccess
from phlox.lab.programs import PROGRAMS
from phlox.runtime.errors import BadInput
from phlox.runtime.rpc.network import Network, Sockets
from phlox.runtime.settings import Settings, required


@dataclass(frozen=True)
class Access:
    """Each method makes a client, to be used with `async with`. A token left out is staff's."""

    # By program: "order-entry", "market-data", "risk", "router", "away-markets" and "matching".
    addresses: Mapping[str, Sequence[str]]
    staff_token: str = field(repr=False)
    away_token: str = field(repr=False)
    network: Network = field(default_factory=Sockets)
    random: Random = field(default_factory=Random)
    feeds: FeedAccess | None = field(default=None, repr=False)

    @classmethod
    def from_environment(cls, environment: Mapping[str, str]) -> Self:
        """From the settings, and a variable for each service, such as PHLOX_ORDER_ENTRY."""
        settings = Settings.from_environment(environment)
        addresses = {"away-markets": [settings.away_address]}
        for program in ("order-entry", "market-data", "risk", "router", "matching"):
            addresses[program] = read_addresses(environment.get(_variable(program), ""))
        staff_token = required("STAFF_TOKEN", settings.staff_token)
        return cls(addresses, staff_token, settings.away_token, Sockets(settings.tls))

    @classmethod
    def of_cluster(cls, cluster: LocalCluster) -> Self:
        addresses = {program: cluster.addresses(program) for program in PROGRAMS}
        tokens = cluster.tokens
        return cls(addresses, tokens.staff, tokens.away, Sockets(cluster.tls), feeds=cluster.feeds)

    def client(self, token: str, **options: Any) -> Client:
        return Client(self.at("order-entry"), token, **self._options(options))

    def staff(self, **options: Any) -> Staff:
        return Staff(self.at("order-entry"), self.staff_token, **self._options(options))

    def market_data(self, token: str = "", **options: Any) -> MarketData:
        token = token or self.staff_token
        return MarketData(self.at("market-data"), token, **self._options(options))

    def risk(self, token: str = "", **options: Any) -> Risk:
        return Risk(self.at("risk"), token or self.staff_token, **self._options(options))

    def router(self, token: str = "", **options: Any) -> Router:
        return Router(self.at("router"), token or self.staff_token, **self._options(options))

    def shard(self, address: str, **options: Any) -> Shard:
        return Shard(address, self.staff_token, **self._options(options))

    def away(self, **options: Any) -> AwayControl:
        token = required("AWAY_TOKEN", self.away_token)
        return AwayControl(self.at("away-markets"), token, **self._options(options))

    def token_for(self, member: str) -> str:
        """For a simulated member. It is the same in every run, and as secret as staff's."""
        key = self.staff_token.encode()
        return hmac.new(key, f"member {member}".encode(), "sha256").hexdigest()

    def at(self, program: str) -> Sequence[str]:
        if not self.addresses.get(program):
            raise BadInput(f"{_variable(program)} must give the address of {program}")
        return self.addresses[program]

    def _options(self, given: dict[str, Any]) -> dict[str, Any]:
        return {"network": self.network, "random": Random(self.random.getrandbits(64)), **given}


def _variable(program: str) -> str:
    return "PHLOX_" + program.upper().replace("-", "_")
