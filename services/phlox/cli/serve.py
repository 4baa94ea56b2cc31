"""phlox serve: one service, with its settings in the environment."""

import argparse
import asyncio
import os
from contextlib import nullcontext
from dataclasses import replace
from functools import partial

from phlox.lab.programs import BASE_PORT, PROGRAMS, build
from phlox.lab.traders.service import USUAL_PORT, Traders
from phlox.runtime.bus.kafka import create_topics
from phlox.runtime.process import configure_logs, run_process
from phlox.runtime.settings import Settings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "service",
        choices=[*PROGRAMS, "traders", "setup"],
        help="`traders` are simulated members. `setup` creates the topics and ends."
        " Settings come from PHLOX_* variables.",
    )


def run(args: argparse.Namespace) -> int:
    settings = Settings.from_environment(os.environ)
    if args.service == "setup":
        configure_logs("setup", settings.log_level)
        asyncio.run(create_topics(settings))
        return 0
    if args.service == "traders":
        traders = Traders.from_environment(os.environ)
        run_process("traders", _on_port(settings, USUAL_PORT), lambda _: nullcontext(traders))
    else:
        port = BASE_PORT + PROGRAMS.index(args.service)
        run_process(args.service, _on_port(settings, port), partial(build, args.service))
    return 0


def _on_port(settings: Settings, usual: int) -> Settings:
    return settings if os.environ.get("PHLOX_PORT") else replace(settings, port=usual)
