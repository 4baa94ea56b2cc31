"""Finds the subcommand, runs it, and turns its outcome into an exit status."""

import argparse
import errno
import importlib
import io
import logging
import os
import sys
from collections.abc import Sequence

from phlox.cli.arguments import add_command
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


class _Warnings(logging.Formatter):
    """For a command that keeps no log of its own."""

    def format(self, record: logging.LogRecord) -> str:
        cause = getattr(record, "cause", None)
        return super().format(record) + (f": {cause}" if cause else "")


def main(argv: Sequence[str] | None = None) -> int:
    # gRPC reads this when it is imported. Its own notes would break a log of JSON lines.
    os.environ.setdefault("GRPC_VERBOSITY", "NONE")
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A name may be any word, and the terminal may lack its letters.
        sys.stdout.reconfigure(errors="backslashreplace")
    words = list(sys.argv[1:] if argv is None else argv)
    chosen = words[0] if words and words[0] in COMMANDS else ""
    name = f"phlox {chosen}".strip()
    if logging.lastResort:
        logging.lastResort.setFormatter(_Warnings(f"{name}: %(message)s"))
    try:
        try:
            args = _parser(chosen).parse_args(words or ["--help"])
            status: int = args.run(args)
            return status
        finally:
            _flush()
    except PhloxError as error:
        print(f"{name}: {error}", file=sys.stderr)
        return BAD_INPUT if isinstance(error, BadInput) else FAILED
    except KeyboardInterrupt:
        print(f"{name}: interrupted", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:
        # The reader, often `head`, has what it wants.
        return 0
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT):
            raise
        print(f"{name}: {error.strerror}", file=sys.stderr)
        return FAILED


def _flush() -> None:
    try:
        sys.stdout.flush()
    except OSError as error:
        # Keep the exit's own flush from complaining.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            raise


def _parser(chosen: str) -> argparse.ArgumentParser:
    # It is slow to import, and here a Ctrl-C is caught.
    from importlib.metadata import version

    parser = argparse.ArgumentParser(
        prog="phlox",
        description="An options exchange that follows Nasdaq PHLX's rulebook.",
        epilog=f"Begin with `phlox demo`. The exit status is {FAILED} if a check or a service"
        f" fails, {BAD_INPUT} for bad input, and {INTERRUPTED} if Ctrl-C cuts the work short.",
    )
    parser.add_argument("--version", action="version", version=f"phlox {version('phlox')}")
    parser.set_defaults(json=False)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = add_command(commands, name, summary)
        if name == chosen:
            module = importlib.import_module(f"phlox.cli.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    return parser
