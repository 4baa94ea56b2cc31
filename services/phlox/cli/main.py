"""Finds the subcommand, runs it, and turns its outcome into an exit status."""

import argparse
import importlib
import os
import sys
from collections.abc import Sequence
from importlib.metadata import version

from phlox.runtime.errors import BadInput, PhloxError

# Each is a module of this package with `add_arguments(parser)` and `run(args) -> int`.
# Only the one asked for is imported, so that the command starts quickly.
COMMANDS = {
    "demo": "run an exchange in this process, with simulated traders",
    "chain": "show how an option-chain file is read",
    "replay": "run a scenario through all five services, in virtual time",
    "serve": "run one service",
    "health": "ask the service on this host whether it is ready",
    "cluster": "run the exchange as local processes on Kafka and Redis",
    "admin": "do staff's work on a running exchange",
    "floor": "do a member's work on the trading floor",
    "feed": "tail a binary feed: TOPO, PHLX Orders or Depth of Market",
    "load": "load an exchange at a set rate, and record what its clients saw",
    "verify": "judge a load's record against the log",
    "report": "read the log for surveillance, audit trails and clearing",
    "simulate": "run all five services through seeded faults, in virtual time",
    "chaos": "break a local cluster under load, and check that nothing is lost",
    "bench": "measure the engine, the whole pipeline, or how it scales",
}

FAILED = 1
BAD_INPUT = 2
INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    # gRPC reads this when it is imported. Its own notes would break a log of JSON lines.
    os.environ.setdefault("GRPC_VERBOSITY", "NONE")
    words = list(sys.argv[1:] if argv is None else argv)
    args = _parser(words[0] if words else "").parse_args(words)
    try:
        status: int = args.run(args)
        sys.stdout.flush()
    except PhloxError as error:
        print(f"phlox {args.command}: {error}", file=sys.stderr)
        return BAD_INPUT if isinstance(error, BadInput) else FAILED
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # The reader, often `head`, has what it wants. Keep the exit's flush from complaining.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    return status


def _parser(chosen: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="phlox", description="An options exchange that follows Nasdaq PHLX's rulebook."
    )
    parser.add_argument("--version", action="version", version=f"phlox {version('phlox')}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        sentence = f"{summary[0].upper()}{summary[1:]}."
        command = commands.add_parser(name, help=summary, description=sentence)
        if name == chosen:
            module = importlib.import_module(f"phlox.cli.{name}")
            module.add_arguments(command)
            command.add_argument("--json", action="store_true", help="print only JSON")
            command.set_defaults(run=module.run)
    return parser
