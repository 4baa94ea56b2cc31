"""Simulated traders. They reach any exchange through the public client. See docs/demo.md."""

from phlox.lab.traders.listing import list_chain, member_token, register_user
from phlox.lab.traders.market import Market
from phlox.lab.traders.population import Population
from phlox.lab.traders.sample import sample_chain
from phlox.lab.traders.tally import Tally

__all__ = [
    "Market",
    "Population",
    "Tally",
    "list_chain",
    "member_token",
    "register_user",
    "sample_chain",
]
