"""`phlox chain FILE`: shows how an option-chain file is read."""

import argparse
import json
import sys

from phlox.cli.arguments import SYMBOL_OF_CHAIN
from phlox.engine.prices import dollars
from phlox.lab.chains import Chain, read_chain


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        metavar="FILE",
        help="a Cboe quote table, a yfinance export, a plain table or a list of OSI symbols",
    )
    parser.add_argument("--symbol", metavar="S", help=SYMBOL_OF_CHAIN)


def run(args: argparse.Namespace) -> int:
    chain = read_chain(args.file, args.symbol)
    for note in chain.notes:
        print(f"phlox chain: {args.file}: {note}", file=sys.stderr)
    if args.json:
        series = [
            {"symbol": each.contract.symbol, "bid": _dollars(each.bid), "ask": _dollars(each.ask)}
            for each in chain.options
        ]
        print(json.dumps(series))
    else:
        _show(chain)
    return 0


def _show(chain: Chain) -> None:
    print(f"{'SYMBOL':<23}{'EXPIRY':<12}{'TYPE':<5}{'STRIKE':>10}{'BID':>11}{'ASK':>11}")
    for option in chain.options:
        contract = option.contract
        print(
            f"{contract.symbol:<23}{contract.expiry}  {'call' if contract.is_call else 'put':<5}"
            f"{dollars(contract.strike):>10}"
            f"{_dollars(option.bid) or '-':>11}{_dollars(option.ask) or '-':>11}"
        )
    roots = dict.fromkeys(option.contract.root for option in chain.options)
    print(f"\n{len(chain.options):,} series of {', '.join(roots)}")
    print(f"Trading date  {chain.trading_date or 'not in the file'}")
    print(f"Stock price   {_dollars(chain.stock_price) or 'not in the file'}")


def _dollars(price: int | None) -> str | None:
    return None if price is None else dollars(price)
