"""In each log `bad` is the planted case, and `near` just misses."""

from pathlib import Path


def auctions(count, name, during, opening="pixl {n} customer buy 10 C50 contra={n}i:firm"):
    """`host` runs them."""
    each = f"{opening} stop=1.15 by=host\n{during}\nwait 600ms\n"
    return "".join(each.format(n=f"{name}{n}") for n in range(count))


def test_an_initiator_that_answers_its_own_auction(report):
    solicit = "solicit {n} customer buy 500 C50 contra={n}i:broker-dealer"
    log = (
        auctions(1, "p", "respond {n}r firm sell 5 C50 1.14 by=host")
        + auctions(1, "s", "respond {n}r firm sell 5 C50 1.14 by=host", solicit)
        + auctions(1, "other", "respond {n}r firm sell 5 C50 1.14 by=near")
        + auctions(1, "unrelated", "order {n}r firm sell 5 C50 1.19 by=host")
    )
    assert report(log, "own-responses", "member mechanism agency_id detail") == [
        ("host", "pixl", "p0", "response p0r: 5 at 1.14"),
        ("host", "solicitation", "s0", "response s0r: 5 at 1.14"),
    ]


def test_a_pattern_of_ending_auctions_early(report):
    crossing = "wait 30ms\norder {n}x firm buy 1 C50 %s by=%s\ncancel {n}x"
    log = (
        auctions(3, "b", crossing % ("1.16", "bad"))
        + auctions(2, "twice", crossing % ("1.16", "near"))
        + auctions(3, "locks", crossing % ("1.15", "near"))
    )
    assert report(log, "early-ends", "member initiator detail") == [
        ("bad", "host", f"order b{n}x ended it 70 ms early") for n in range(3)
    ]
    assert report(log, "early-ends --times 2", "member") == [("bad",)] * 3 + [("near",)] * 2


def test_a_pattern_of_responses_that_add_up_to_more_than_the_order(report):
    def two(member, size, price="1.14", between=""):
        return (
            f"respond {{n}}a firm sell 6 C50 1.14 by={member}\n{between}\n"
            f"respond {{n}}b firm sell {size} C50 {price} by={member}"
        )

    log = (
        auctions(3, "b", two("bad", 5))
        + auctions(1, "equal", two("near", 4))
        + auctions(1, "prices", two("near", 5, "1.13"))
        + auctions(1, "withdrawn", two("near", 5, between="cancel {n}a"))
        + auctions(1, "replaced", two("near", 1, between="replace {n}a {n}c 9 1.14"))
    )
    found = [("bad", "2 responses at 1.14 come to 11, against an order of 10")] * 3
    assert report(log, "oversized --times 1", "member detail") == found
    assert report(log, "oversized --times 4", "member detail") == []


def test_pieces_of_a_pixl_order(report):
    def pieces(account, count, pause):
        each = (
            "pixl {n} customer buy 2 C50 contra={n}i:firm stop=1.15 by=host account={account}\n"
            "respond {n}a firm sell 2 C50 1.15 by=x\nrespond {n}b firm sell 2 C50 1.15 by=y\n"
            "wait {pause}\n"
        )
        return "".join(each.format(n=account + n, account=account, pause=pause) for n in count)

    log = pieces("bad", "123", "5s") + pieces("few", "12", "1s") + pieces("slow", "123", "5001ms")
    assert report(log, "splitting", "account kind first_id orders quantity percent") == [
        ("bad", "pixl", "bad1", 3, 6, "50.00")
    ]


def test_pieces_that_reach_the_small_order_entitlement(report):
    log = "amend XYZ lmm=A\n" + "".join(
        f"order {member}{n} firm buy {size} C50 1.20 by={member}\n"
        for member, size in (("bad", 5), ("near", 6))
        for n in range(3)
    )
    assert report(log, "splitting", "member kind orders allocated") == [
        ("bad", "small-order", 3, 15)
    ]


def test_an_agency_order_that_its_own_firm_takes_within_a_second(report):
    log = """
        order a customer buy 5 C50 1.10 by=bad account=jones
        wait 999ms
        order a2 firm sell 5 C50 1.10 by=bad
        order b firm sell 5 C50 1.10 by=bad
        order b2 professional buy 5 C50 1.10 by=bad

        order exposed customer buy 5 C50 1.10 by=near
        wait 1s
        order c firm sell 5 C50 1.10 by=near
        order shown firm sell 5 C50 1.10 by=near
        wait 1s
        order d customer buy 5 C50 1.10 by=near
        order e customer buy 10 C50 1.10 by=near
        order stranger firm sell 5 C50 1.10 by=other
        order agency customer sell 5 C50 1.10 by=near
        pixl p customer buy 5 C50 contra=i:firm stop=1.15 by=near
        wait 1s
        expect fills p 5@1.15
        expect fills e 10@1.10
    """
    assert report(log, "exposure", "member agency_id account exposed_ms contra_id") == [
        ("bad", "a", "jones", 999, "a2"),
        ("bad", "b2", "", 0, "b"),
    ]


def test_the_manuals_example(report):
    log = (Path(__file__).parents[2] / "examples/surveillance.scn").read_text()
    assert report(log, "exposure", "agency_id exposed_ms", market="") == [("jones-1", 200)]
    assert report(log, "own-responses", "agency_id", market="") == [("smith-1",)]


def test_the_firms_own_quote_is_held_to_the_second_too(report):
    log = """
        order picked customer buy 5 C50 1.10 by=A
        wait 999ms
        quote A C50 100x1.00 1.10x5
        quote A C50 100x1.05 1.20x100
        wait 999ms
        order fresh customer sell 5 C50 1.05 by=A
        quote A C50 50x1.05 1.25x100
        wait 1ms
        order shown customer sell 5 C50 1.05 by=A
        wait 1s
        order gone customer sell 45 C50 1.05 by=A
        quote A C50 50x1.05 1.25x100
        order again customer sell 5 C50 1.05 by=A
        expect fills shown 5@1.05
    """
    assert report(log, "exposure", "agency_id exposed_ms contra_capacity") == [
        *(("picked", 999, "maker"), ("fresh", 0, "maker"), ("again", 0, "maker"))
    ]


def test_a_solicited_order_that_has_rested_does_not_excuse_the_agent(report):
    log = """
        order solicited broker-dealer sell 10 C50 1.10 by=us
        wait 5s
        order a customer buy 5 C50 1.10 by=us
        order exposed customer buy 5 C50 1.05 by=us
        wait 1s
        order late broker-dealer sell 5 C50 1.05 by=us
    """
    assert report(log, "exposure", "agency_id contra_id") == [("a", "solicited")]


def test_a_response_is_priced_as_the_auction_writes_its_strategy(report):
    log = """
        strategy V +1*C50 -1*C55
        strategy W -1*C50 +1*C55
        pixl p customer buy 10 V contra=i:firm stop=0.60 by=host
        respond a firm sell 6 V 0.59 by=bad
        respond b firm buy 6 W -0.59 by=bad
    """
    assert report(log, "oversized --times 1", "detail") == [
        ("2 responses at 0.59 come to 12, against an order of 10",)
    ]
