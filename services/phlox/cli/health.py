"""`phlox health`: a container's health check."""

import argparse
import json
import os

from phlox.runtime.errors import BadInput
from phlox.runtime.rpc.health import LIVE, ask_health
from phlox.runtime.settings import Settings

_SECONDS = 3
_LOOPBACK = {"0.0.0.0": "127.0.0.1", "::": "::1"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--port",
        type=int,
        metavar="N",
        help="its gRPC port (default: PHLOX_HEALTH_PORT, or else PHLOX_PORT)",
    )
    parser.add_argument(
        "--live", action="store_true", help="it is enough that the service runs, caught up or not"
    )


def run(args: argparse.Namespace) -> int:
    settings = Settings.from_environment(os.environ)
    port = args.port or settings.health_port or settings.port
    if not 0 < port < 65_536:
        raise BadInput("--port, PHLOX_HEALTH_PORT or PHLOX_PORT must give a port from 1 to 65,535")
    host = _LOOPBACK.get(settings.host, settings.host)
    address = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
    status = ask_health(address, _SECONDS, LIVE if args.live else "")
    print(json.dumps({"address": address, "status": status}) if args.json else status)
    return int(status != "SERVING")
