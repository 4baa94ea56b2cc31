"""`phlox serve`: one service, with its settings in the environment."""

import argparse
import asyncio
import logging
import os
from contextlib import nullcontext
from dataclasses import replace
from functools import partial

from phlox.lab.cluster.layout import CONSOLE_OFFSET
from phlox.lab.programs import BASE_PORT, PROGRAMS, build
from phlox.lab.traders.service import USUAL_PORT, Traders
from phlox.runtime.bus.kafka import create_topics
from phlox.runtime.process import configure_logs, run_process
from phlox.runtime.settings import Settings

_log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Settings come from PHLOX_* variables: see docs/operating.md."
    parser.add_argument(
        "service",
        choices=[*PROGRAMS, "console", "traders", "setup"],
        metavar="SERVICE",
        help=f"{', '.join(PROGRAMS)}, console (the web page), traders (simulated members), or"
        " setup (which creates the topics, and ends)",
    )


def run(args: argparse.Namespace) -> int:
    settings = Settings.from_environment(os.environ)
    if args.service == "setup":
        configure_logs("setup", settings.log_level)
        asyncio.run(create_topics(settings))
        _log.info("the topics are ready", extra={"partitions": settings.partitions})
        return 0
    if args.service == "traders":
        traders = Traders.from_environment(os.environ)
        run_process("traders", _on_port(settings, USUAL_PORT), lambda _: nullcontext(traders))
    elif args.service == "console":
        # The other programs need not load a web server.
        from phlox.lab.console.service import Console

        console, port = Console(os.environ), BASE_PORT + CONSOLE_OFFSET
        run_process("console", _on_port(settings, port), lambda _: nullcontext(console))
    else:
        port = BASE_PORT + PROGRAMS.index(args.service)
        run_process(args.service, _on_port(settings, port), partial(build, args.service))
    return 0


def _on_port(settings: Settings, usual: int) -> Settings:
    return settings if os.environ.get("PHLOX_PORT") else replace(settings, port=usual)
