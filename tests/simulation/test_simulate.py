"""`phlox simulate`: it passes, it repeats exactly, and it can fail."""

import asyncio
import json
import os
import subprocess
import sys

import pytest

from phlox.api.away_markets_pb2 import CrossStockResponse
from phlox.cli.main import main
from phlox.lab.away import AwayMarkets
from phlox.lab.simulation import run
from phlox.lab.simulation.moments import COMPLEX_MOMENTS
from phlox.lab.simulation.run import run_seed
from phlox.market_data.picture import Picture
from phlox.matching.core import Core
from phlox.matching.publisher import Publisher
from phlox.risk.mirror import Mirror
from phlox.router.venues import Venues


def simulate(*words, hash_seed):
    ran = subprocess.run(
        [sys.executable, "-m", "phlox", "simulate", *words, "--json"],
        env=os.environ | {"PYTHONHASHSEED": hash_seed},
        capture_output=True,
        text=True,
        timeout=250,
    )
    assert (ran.returncode, ran.stderr) == (0, ""), ran.stdout
    return json.loads(ran.stdout)


def first_failure():
    return next(outcome for outcome in map(run_seed, range(1, 60)) if outcome.violations)


def test_fifty_seeds_meet_every_fault_and_no_violation():
    told = simulate("--seeds", "50", "--jobs", "2", hash_seed="random")
    assert (told["seeds"], told["violations"], told["failures"]) == (50, 0, [])
    assert told["faults"] == sum(told["faults_by_kind"].values())
    assert len(told["faults_by_kind"]) == 26
    assert told["acknowledged"] > 1_000
    for moment in ("pause", "route-timer", "price-discovery", "pixl", "solicitation", "responses"):
        assert told["crashes_during"][moment] > 0, moment
    for moment in COMPLEX_MOMENTS:
        assert told["crashes_during"][moment] > 0, moment
    for group in ("commands", "events", "pauses", "conditions", "states", "openings"):
        assert told["unreached"][group] == [], group
    for group in ("liquidity", "mechanisms", "endings", "auctions", "complex"):
        assert told["unreached"][group] == [], group
    assert len(told["unreached"]["rules"] + told["unreached"]["reasons"]) <= 2


@pytest.mark.parametrize(
    "seed",
    [
        pytest.param(91, id="a Snapshot is asked for twice"),
        pytest.param(243, id="a spread trades on the floor before its COOP ends"),
        pytest.param(404, id="a day starts while Legging Orders stand"),
        pytest.param(506, id="a Floor QCC removes a Legging Order"),
    ],
)
def test_a_seed_with_a_rare_meeting_passes(seed):
    assert run_seed(seed).violations == []


def test_what_one_seed_does_not_reach_is_listed(capsys):
    assert main(["simulate", "--seed", "1", "--json"]) == 0
    unreached = json.loads(capsys.readouterr().out)["unreached"]
    assert unreached["reasons"]
    assert "new_order" not in unreached["commands"]


def test_a_run_is_the_same_in_another_process_under_another_hash_seed():
    words = "--first", "101", "--seeds", "6"
    assert simulate(*words, hash_seed="1") == simulate(*words, "--jobs", "2", hash_seed="2")


def test_a_seed_is_the_same_whatever_ran_before_it():
    first, other, again = map(run_seed, (7, 8, 7))
    assert first == again
    assert first.digest != other.digest
    assert simulate("--seed", "7", hash_seed="3")["digest"] == first.digest


def test_a_publisher_that_does_not_republish_is_caught_and_its_seed_repeats(monkeypatch, capsys):
    monkeypatch.setattr(Publisher, "_republish", lambda _: asyncio.Event().wait())
    failure = first_failure()
    assert run_seed(failure.seed) == failure
    assert main(["simulate", "--seed", str(failure.seed)]) == 1
    printed = capsys.readouterr().out
    assert failure.violations[0] in printed
    assert f"phlox simulate --seed {failure.seed}" in printed


def test_a_snapshot_that_forgets_something_is_caught(monkeypatch):
    whole = Core.__init__

    def forgetful(core, partition, snapshot=None):
        whole(core, partition, snapshot)
        core.engine.parts.answers.clear()
        core.engine.parts.routes.last_number = 0

    monkeypatch.setattr(Core, "__init__", forgetful)
    assert first_failure().violations


def test_a_shard_that_recovers_without_its_timers_is_caught(monkeypatch):
    whole = Core.__init__

    def timeless(core, partition, snapshot=None):
        whole(core, partition, snapshot)
        while (timer := core.engine.parts.timers.earliest()) is not None:
            timer.cancelled = True

    monkeypatch.setattr(Core, "__init__", timeless)
    assert first_failure().violations


def test_a_venue_that_trades_a_repeated_route_again_is_caught(monkeypatch):
    honest = AwayMarkets.Route

    def doubling(venues, request, context):
        if request.id in venues.routes:
            venues.routes[f"{request.id} before"] = venues.routes.pop(request.id)
        return honest(venues, request, context)

    monkeypatch.setattr(AwayMarkets, "Route", doubling)
    assert "that no shard sent" in str(first_failure().violations)


def test_a_dealer_that_executes_a_repeated_stock_leg_again_is_caught(monkeypatch):
    honest = AwayMarkets.CrossStock

    def doubling(venues, request, context):
        if request.id in venues.stock:
            venues.stock[f"{request.id} before"] = venues.stock.pop(request.id)
        return honest(venues, request, context)

    monkeypatch.setattr(AwayMarkets, "CrossStock", doubling)
    assert "the broker-dealer got a stock leg" in str(first_failure().violations)


@pytest.mark.parametrize(("asks", "wrong"), [(True, "was told of 0"), (False, "never reached")])
def test_a_router_that_makes_up_the_dealers_answer_is_caught(monkeypatch, asks, wrong):
    honest = Venues.cross_stock

    async def lying(venues, request):
        if asks:
            await honest(venues, request)
        return CrossStockResponse(text="refused")

    monkeypatch.setattr(Venues, "cross_stock", lying)
    assert wrong in str(first_failure().violations)


def test_a_service_that_crashes_is_a_violation(monkeypatch):
    monkeypatch.setattr(Picture, "take", lambda *_: 1 // 0)
    assert "ZeroDivisionError" in run_seed(1).violations[0]


def test_a_service_that_spins_is_a_violation(monkeypatch):
    async def spin(_):
        while True:  # noqa: ASYNC110
            await asyncio.sleep(0)

    monkeypatch.setattr(Mirror, "run", spin)
    monkeypatch.setattr(run, "MOST_CPU_SECONDS", 0.3)
    assert "time stands still" in str(run_seed(1).violations)


@pytest.mark.parametrize(
    "words",
    ["--seeds 0", "--seeds -1", "--jobs 0", "--first -1", "--seed -1", "--seed 1 --seeds 2"],
)
def test_a_wrong_number_is_bad_input(words, capsys):
    assert main(["simulate", *words.split()]) == 2
    assert words.split()[0] in capsys.readouterr().err
