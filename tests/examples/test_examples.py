"""Each program in examples/, tested as its user would test it."""

import pytest

from examples.auction_responder import answer_auctions
from examples.feed_handler import print_trades
from examples.market_maker import make_markets
from examples.spread_trader import buy_vertical

pytest_plugins = ["phlox.lab.testing"]

LEGS = "quote MM C50 100x2.60 2.70x100", "quote MM C55 100x0.65 0.75x100"


@pytest.fixture
def printed(capsys):
    return lambda: [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]


def test_the_market_maker_follows_the_best_away_market(phlox):
    phlox.play("away EAST C50 5x1.00 1.20x5", "away WEST C50 5x0.95 1.10x5")
    phlox.start(make_markets(phlox.client(), phlox.router()))
    phlox.play("""
        expect bbo C50 20x1.00 1.10x20
        away WEST C50 - -
        wait 1s
        expect bbo C50 20x1.00 1.20x20
        away EAST C50 - -
        wait 1s
        expect bbo C50 - -
    """)


def test_the_market_maker_stands_back_and_reenters(phlox, printed):
    phlox.play("away EAST C50 5x1.00 1.10x5", "away EAST P50 5x2.00 2.10x5")
    phlox.start(make_markets(phlox.client(), phlox.router()))
    phlox.play("""
        order a firm buy 20 C50 1.10
        expect removed you XYZ none
        order b firm sell 15 P50 2.00
        wait 2.9s
        expect removed you XYZ volume-threshold
        expect bbo P50 - -
        wait 0.2s
        expect bbo P50 20x2.00 2.10x20
    """)
    assert printed() == [
        "quoting XYZ",
        "sold 20 XYZ210319C00050000 at 1.10",
        "bought 15 XYZ210319P00050000 at 2.00",
        "purged: standing back for 3 s",
        "quoting XYZ",
    ]


def test_the_market_makers_quotes_go_with_it(phlox):
    phlox.play("away EAST C50 5x1.00 1.10x5")
    client = phlox.client()
    phlox.start(make_markets(client, phlox.router())).cancel()
    phlox.play("expect bbo C50 20x1.00 1.10x20")
    phlox.run(client.close())
    phlox.play("expect bbo C50 - -")


def test_the_responder_answers_auctions_that_overlap(phlox, printed):
    phlox.play(*LEGS, "quote MM P50 100x1.00 1.05x100")
    phlox.start(answer_auctions(phlox.client(), phlox.market_data()))
    phlox.play("""
        pixl a customer buy 60 C50 contra=k:firm stop=2.69
        pixl b customer sell 10 P50 contra=l:firm stop=1.01
        pixl c customer buy 10 C55 contra=m:firm stop=0.67
        wait 100ms
        expect fills a 50@2.65 10@2.69
        expect fills b 10@1.02
        expect fills c 10@0.67
    """)
    assert sorted(printed()) == [
        "pixl to buy 10 XYZ210319C00055000: lost (auction-price)",
        "pixl to buy 60 XYZ210319C00050000: won 50 at 2.65",
        "pixl to sell 10 XYZ210319P00050000: won 10 at 1.02",
    ]


def test_the_spread_trader_pays_up_until_it_is_filled(phlox, printed):
    phlox.play(*LEGS, "strategy V +1*C50 -1*C55", "amend XYZ off=legging")
    phlox.play("order s firm sell 2 V 1.96", "order t firm sell 9 V 1.97", "wait 1s")
    phlox.run(buy_vertical(phlox.client(), phlox.market_data()))
    phlox.play("expect fills s 2@1.96", "expect fills t 3@1.97")
    lines = printed()
    assert lines[0].endswith("is 1.85 to 2.05: bidding 1.95")
    assert [line.partition(",")[0] for line in lines[1:]] == [
        "bidding 1.96",
        "bidding 1.97",
        "bought 2 at 1.96",
        "bought 3 at 1.97",
        "filled: 5 of 5",
    ]


def test_the_spread_trader_takes_the_legs_at_last(phlox, printed):
    phlox.play(*LEGS)
    phlox.run(buy_vertical(phlox.client(), phlox.market_data()))
    assert printed()[-2:] == ["bought 5 at 2.05, with legs at 2.70 and 0.65", "filled: 5 of 5"]


def test_the_spread_trader_does_not_chase(phlox, printed):
    phlox.play(*LEGS)
    phlox.start(buy_vertical(phlox.client(), phlox.market_data()))
    phlox.play("quote MM C50 100x2.70 2.90x100", "wait 15s")
    assert printed()[-2:] == ["bidding 2.05", "cancelled: 0 of 5"]


def test_the_feed_handler_keeps_volume_and_average(phlox, printed):
    phlox.play("quote MM C50 10x1.00 1.10x40")
    phlox.start(print_trades(phlox.market_data()))
    phlox.play("order a firm buy 15 C50 1.10", "order b firm sell 5 C50 1.00")
    assert printed() == [
        "XYZ210319C00050000 15 at 1.10 volume 15 average 1.10 now 10x1.00 1.10x25",
        "XYZ210319C00050000 5 at 1.00 volume 20 average 1.075 now 5x1.00 1.10x25",
    ]
