"""`phlox cluster up|status|down`: the exchange as local processes on Kafka and Redis."""

import argparse
import json
import shlex
import sys
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from phlox.cli.arguments import add_chain, check_chain, name_and_value
from phlox.lab.cluster import Health, Layout, LocalCluster
from phlox.lab.cluster.ports import address_of
from phlox.lab.target import DEFAULT_DIRECTORY
from phlox.runtime.errors import BadInput

# The options of `up` that set a number in the layout: the field, and what it is.
_LAYOUT_OPTIONS = {
    "--base-port": ("base_port", "the first of the 100 ports that it uses"),
    "--brokers": ("brokers", "Kafka brokers: 1, or 3 to survive the loss of one"),
    "--partitions": ("partitions", "partitions over which underlyings are spread"),
    "--lanes": ("lanes", "groups of shards that each match everything: 1 or 2"),
    "--shards": ("shards_per_lane", "matching processes in a lane"),
    "--order-entry": ("order_entry_replicas", "order-entry replicas"),
    "--market-data": ("market_data_instances", "market-data instances"),
}
# Those that switch a part of it on or off, each named as its field.
_SWITCHES = {
    "traders": "run simulated Market Makers and customers",
    "feeds": "serve the binary feeds, by Mold and SoupBinTCP",
    "console": "serve the web page that shows the market and the partitions",
    "schedule": "start, open and close each trading day by New York's clock",
    "secure": "TLS and authentication on gRPC, Kafka and Redis",
}
_FIRST_LAYOUT = Layout(traders=True, feeds=True, console=True)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "action",
        choices=("up", "status", "down"),
        help="start whatever is not running, show each process's health, or stop all",
    )
    parser.add_argument(
        "--dir",
        type=Path,
        default=DEFAULT_DIRECTORY,
        help="where its data, logs and tokens are kept (default: %(default)s)",
    )
    up = parser.add_argument_group("up", "The layout is remembered from one `up` to the next.")
    for option, (field, meaning) in _LAYOUT_OPTIONS.items():
        described = f"{meaning} (at first: {getattr(_FIRST_LAYOUT, field)})"
        up.add_argument(option, dest=field, type=int, metavar="N", help=described)
    up.add_argument(
        "--env",
        action="append",
        type=name_and_value,
        metavar="NAME=VALUE",
        help="a setting for every service; repeat it for several",
    )
    for field, meaning in _SWITCHES.items():
        described = f"{meaning} (at first: {'on' if getattr(_FIRST_LAYOUT, field) else 'off'})"
        up.add_argument(f"--{field}", action=argparse.BooleanOptionalAction, help=described)
    add_chain(up, "an option chain for the traders, instead of XYZ")
    up.add_argument("--no-services", action="store_true", help="start only Kafka and Redis")
    down = parser.add_argument_group("down")
    down.add_argument("--wipe", action="store_true", help="also delete the data, logs and tokens")


def run(args: argparse.Namespace) -> int:
    changes = _layout_changes(args)
    if args.action != "up" and (changes or args.no_services):
        raise BadInput(f"only `up` takes a layout: `{args.action}` finds the cluster by its --dir")
    if args.action != "down" and args.wipe:
        raise BadInput("--wipe goes with `down`")
    if args.action == "down":
        return _down(args)
    cluster = LocalCluster(args.dir)
    if args.action == "up":
        before = cluster.layout if cluster.state.load() else _FIRST_LAYOUT
        layout = replace(before, **changes)
        cluster = LocalCluster(args.dir, layout, services=not args.no_services)
        cluster.up(report=lambda step: print(f"{step} ...", file=sys.stderr))
    return _show(cluster, args.json)


def _layout_changes(args: argparse.Namespace) -> dict[str, Any]:
    check_chain(args)
    fields = [*(field for field, _ in _LAYOUT_OPTIONS.values()), *_SWITCHES]
    changes = {field: value for field in fields if (value := getattr(args, field)) is not None}
    if args.env:
        changes["environment"] = dict(args.env)
    if args.chain is None:
        return changes
    if args.traders is False or args.no_services:
        raise BadInput("--chain is for the traders, which --no-traders and --no-services leave out")
    chain = str(Path(args.chain).resolve())
    return changes | {"traders": True, "chain": chain, "symbol": args.symbol}


def _down(args: argparse.Namespace) -> int:
    # Stopping needs only the pid files, so it works even if the saved layout is damaged.
    cluster = LocalCluster(args.dir, Layout())
    existed = cluster.state.holds_cluster
    stopped = cluster.down(wipe=args.wipe)
    if args.json:
        print(json.dumps({"stopped": stopped, "wiped": existed and args.wipe}))
    elif not existed:
        print(f"There is no cluster in {cluster.directory}.")
    else:
        print(f"Stopped {', '.join(stopped)}." if stopped else "Nothing was running.")
        print(f"The data in {cluster.directory} is {'deleted' if args.wipe else 'kept'}.")
    return 0


def _show(cluster: LocalCluster, as_json: bool) -> int:
    exists = cluster.state.load() is not None
    statuses = cluster.status() if exists else []
    ready = exists and all(status.health is Health.READY for status in statuses)
    connect = _how_to_connect(cluster) if exists else {}
    if as_json:
        print(json.dumps({"ready": ready, "processes": list(map(asdict, statuses)), **connect}))
    elif not exists:
        print(f"There is no cluster in {cluster.directory}. Start one with `phlox cluster up`.")
    elif not cluster.is_running:
        print(f"The cluster in {cluster.directory} is down. Start it with `phlox cluster up`.")
    else:
        print(f"{'PROCESS':<15}{'PID':>8}  {'ADDRESS':<17}HEALTH")
        for status in statuses:
            print(f"{status.name:<15}{status.pid or '-':>8}  {status.address:<17}{status.health}")
        print()
        for what, where in connect.items():
            label = "FIX" if what == "fix" else what.replace("_", " ").capitalize()
            print(f"{label:<20}{where}")
        if "member_token_file" in connect:
            print("\nTo trade as the member that was registered for you:")
            print(f"  export PHLOX_ORDER_ENTRY={connect['order_entry']}")
            print(f"  export PHLOX_MARKET_DATA={connect['market_data']}")
            print(f"  export PHLOX_MEMBER_TOKEN=$(cat {shlex.quote(connect['member_token_file'])})")
            if "authority_file" in connect:
                print(f"and give each Python client tls={connect['authority_file']!r}.")
    return 0 if ready else 1


def _how_to_connect(cluster: LocalCluster) -> dict[str, str]:
    tokens = cluster.state.token_paths
    fix_ports = [node.slot.fix_port for node in cluster.nodes("order-entry")]
    pages = [node.slot.page_port for node in cluster.nodes("console")]
    scheme = "https" if cluster.tls else "http"
    places = {
        "console": "".join(f"{scheme}://{address_of(port)}" for port in pages if port),
        "order_entry": ",".join(cluster.addresses("order-entry")),
        "fix": ",".join(address_of(port) for port in fix_ports if port),
        "market_data": ",".join(cluster.addresses("market-data")),
        **_feeds(cluster),
        "kafka": cluster.kafka_bootstrap,
        "redis": cluster.redis_url,
        "authority_file": str(cluster.tls.ca) if cluster.tls else "",
        # It is the traders that register the member.
        "member_token_file": str(tokens["member"]) if cluster.nodes("traders") else "",
        "staff_token_file": str(tokens["staff"]),
        "away_token_file": str(tokens["away"]),
        "logs": str(cluster.node("redis").log_path.parent),
    }
    return {what: where for what, where in places.items() if where}


def _feeds(cluster: LocalCluster) -> dict[str, str]:
    feeds = cluster.feeds
    if feeds is None:
        return {}
    return {
        "soup": feeds.soup,
        "soup_password_file": str(cluster.state.feed_password_path),
        "mold": feeds.udp,
        "mold_requests": feeds.requests,
    }
