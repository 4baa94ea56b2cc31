"""Option chains as people save them: Cboe quote tables, yfinance exports, tables and lists."""

from phlox.lab.chains.chain import Chain, ChainOption
from phlox.lab.chains.reader import read_chain

__all__ = ["Chain", "ChainOption", "read_chain"]
