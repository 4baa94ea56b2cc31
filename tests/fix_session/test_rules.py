"""The session layer, case by case, after the FIX standard's session-level test cases."""

import pytest

from phlox.order_entry.fix import state
from phlox.order_entry.fix.codec import Framer, Hopeless, encode
from phlox.order_entry.fix.message import Message, Version, timestamp
from phlox.order_entry.fix.state import State
from tests.support.exchange import START_MS
from tests.support.fix_sessions import Bench, framed, wire

NOW = timestamp(START_MS)
HEADER = f"49=alice|56=PHLOX|34=2|52={NOW}|"


@pytest.fixture
def fix():
    bench = Bench()
    assert bench.log_on() == ["A #1 98=0 108=30"]
    return bench


def test_a_high_logon_is_answered_and_then_the_gap_is_asked_for():
    assert Bench().log_on(5) == ["A #1 98=0 108=30", "2 #2 7=1 16=0"]


def test_a_low_logon_is_refused(fix):
    later = Bench(fix.state)
    assert later.log_on(1) == ["5 #2"]
    assert later.session.ending == "MsgSeqNum too low, expecting 2 but received 1"


@pytest.mark.parametrize(
    ("number", "fields", "cause"),
    [
        (1, "98=1 108=30", "EncryptMethod"),
        (1, "98=0", "108 is required"),
        (1, "98=0 108=0", "from 1 to 300"),
        (1, "98=0 108=30 9902=1000", "need 9901=Y"),
        (2, "98=0 108=30 141=Y", "must be 1"),
    ],
)
def test_a_bad_logon_is_told_why(number, fields, cause):
    fix = Bench()
    assert fix.log_on(number, fields) == ["5 #1"]
    assert cause in fix.sent[0].get(58)
    assert fix.state.next_in == 1


def test_a_reset_begins_both_numbers_again_and_forgets_what_was_sent(fix):
    fix.send("D 11=a", 2)
    later = Bench(fix.state)
    assert later.log_on(1, "98=0 108=30 141=Y") == ["A #1 98=0 108=30 141=Y"]
    assert later.send("1 112=x", 2) == ["0 #2 112=x"]
    assert later.send("2 7=1 16=0", 3) == ["4 #1 43=Y 123=Y 36=3"]
    assert later.send("A 98=0 108=30 141=Y", 1) == ["A #1 98=0 108=30 141=Y"]
    assert later.send("A 98=0 108=30", 2) == ["3 #2 45=2 372=A 373=99"]


def test_a_gap_is_asked_for_once_and_its_messages_act_in_order(fix):
    assert fix.send("D 11=c", 4) == ["2 #2 7=2 16=0"]
    assert fix.send("D 11=d", 5) == []
    assert fix.again("D 11=a", 2) == ["8 #3 11=a"]
    assert fix.again("4 123=Y 36=4", 3) == []
    assert fix.again("D 11=c", 4) + fix.again("D 11=d", 5) == ["8 #4 11=c", "8 #5 11=d"]
    assert fix.send("0", 7) == ["2 #6 7=6 16=0"]


def test_a_gap_that_stays_is_asked_for_again(fix):
    fix.send("0", 3)
    seen = []
    for number in range(4, 7):
        seen += fix.wait(25) + fix.send("0", number)
    assert [each for each in seen if each.startswith("2")] == ["2 #4 7=2 16=0"]


def test_a_low_number_ends_the_connection_unless_it_is_a_possible_duplicate(fix):
    fix.send("D 11=a", 2)
    assert fix.again("D 11=a", 2) == fix.again("4 123=Y 36=9", 1) == []
    assert fix.send("D 11=a", 2) == ["5 #3"]
    assert fix.send("D 11=b", 3) == []
    assert fix.delivered == [2]


@pytest.mark.parametrize(
    ("header", "answers"),
    [
        ({"_43": "Y"}, ["3 #2 45=2 371=122 372=D 373=1"]),
        ({"_43": "Y", "_122": timestamp(START_MS + 1)}, ["3 #2 45=2 371=122 372=D 373=10", "5 #3"]),
        ({"_43": "yes"}, ["3 #2 45=2 371=43 372=D 373=6"]),
        ({"_49": "bob"}, ["3 #2 45=2 371=49 372=D 373=9", "5 #3"]),
        ({"_56": "PHLX"}, ["3 #2 45=2 371=56 372=D 373=9", "5 #3"]),
        ({"_52": timestamp(START_MS - 120_001)}, ["3 #2 45=2 371=52 372=D 373=10", "5 #3"]),
        ({"_52": "20211301-00:00:00"}, ["3 #2 45=2 371=52 372=D 373=6"]),
        ({"_52": ""}, ["3 #2 45=2 371=52 372=D 373=1"]),
        ({"_52": NOW[:-4]}, ["8 #2 11=a"]),
        ({"_52": NOW + "123456"}, ["8 #2 11=a"]),
    ],
)
def test_the_header_is_checked_and_the_number_is_used_up(fix, header, answers):
    assert fix.send("D 11=a", 2, **header) == answers
    assert fix.state.next_in == 3


@pytest.mark.parametrize("header", [{"_34": ""}, {"_34": "-2"}, {"version": "FIX.4.2"}])
def test_a_message_with_no_number_or_of_another_version_ends_the_connection(fix, header):
    assert fix.send("D 11=a", 2, **header) == ["5 #2"]


@pytest.mark.parametrize(
    ("body", "reject"),
    [
        (f"35=D|{HEADER}11=|", "371=11 372=D 373=4"),
        (f"35=D|{HEADER}", "371=11 372=D 373=1"),
        (f"35=D|{HEADER}0=x|", "372=D 373=0"),
        (f"35=D|{HEADER}11=a|what|", "372=D 373=0"),
        (f"35=D|{HEADER}11=a|10=000|38=1|", "372=D 373=0"),
        (f"35=D|{HEADER}11=a|95=99|96=x|", "372=D 373=0"),
        (f"35=D|{HEADER}34=2|11=a|", "371=34 372=D 373=13"),
        (f"35=D|{HEADER}11=a|97=N|", "371=97 372=D 373=14"),
        (f"35=0|{HEADER}55=X|", "371=55 372=0 373=2"),
        (f"35=?|{HEADER}", "371=35 372=? 373=11"),
        (f"35=2|{HEADER}7=9|16=0|", "371=7 372=2 373=5"),
    ],
)
def test_a_whole_but_wrong_message_is_rejected(fix, body, reject):
    assert fix.feed(framed(body.replace("|", "\x01").encode())) == [f"3 #2 45=2 {reject}"]
    assert fix.send("D 11=b", 3) == ["8 #3 11=b"]


def test_fix_42_is_given_no_reject_reason_that_it_lacks():
    fix = Bench(version=Version.FIX_42)
    fix.log_on()
    assert fix.send("D 11=a 97=N", 2) == ["3 #2 45=2 371=97 372=D"]


@pytest.mark.parametrize(
    "garble",
    [
        lambda data: data.replace(b"11=a", b"11=b"),
        lambda data: data.replace(b"11=a", b"11=aaa"),
        lambda data: data[:-12],
        lambda data: data[3:],
        lambda _: framed(b"49=alice\x0135=D\x01"),
    ],
)
def test_a_garbled_message_is_passed_over_and_leaves_a_gap(fix, garble):
    assert fix.feed(garble(wire("D 11=a", 2)) + wire("0", 3)) == ["2 #2 7=2 16=0"]


def test_a_message_may_come_a_byte_at_a_time(fix):
    answers = [fix.feed(bytes([byte])) for byte in wire("D 11=a", 2)]
    assert [each for each in answers if each] == [["8 #2 11=a"]] == answers[-1:]


@pytest.mark.parametrize("data", [b"8=FIX.4.4\x019=16385\x01", b"x" * 70_000], ids=["long", "junk"])
def test_the_framer_gives_up(data):
    with pytest.raises(Hopeless):
        list(Framer().feed(data))


def test_no_value_can_add_a_field():
    [frame] = Framer().feed(encode("FIX.4.4", Message("8", [(58, "a\x0139=2 \N{SNOWMAN}")])))
    assert frame.message.fields == [(58, "a?39=2 ?")]


def test_a_resend_repeats_reports_and_rejects_and_fills_the_rest(fix):
    for number, text in enumerate(["D 11=a", "1 112=x", "1 112=y", "D", "1 112=z"], 2):
        fix.send(text, number)
    fix.now_ms += 5_000
    assert fix.send("2 7=1 16=0", 7) == [
        "4 #1 43=Y 123=Y 36=2",
        "8 #2 43=Y 11=a",
        "4 #3 43=Y 123=Y 36=5",
        "3 #5 43=Y 45=5 371=11 372=D 373=1",
        "4 #6 43=Y 123=Y 36=7",
    ]
    assert (fix.sent[-4].get(122), fix.sent[-4].get(52)) == (NOW, timestamp(fix.now_ms))
    assert fix.send("2 7=2 16=3", 8) == ["8 #2 43=Y 11=a", "4 #3 43=Y 123=Y 36=4"]
    assert fix.send("2 7=6 16=999999", 9) == ["4 #6 43=Y 123=Y 36=7"]


def test_a_resend_request_beyond_a_gap_is_served_first(fix):
    assert fix.send("2 7=1 16=0", 5) == ["4 #1 43=Y 123=Y 36=2", "2 #2 7=2 16=0"]


def test_what_has_left_the_window_is_not_passed_off_as_a_gap_fill(fix, monkeypatch):
    monkeypatch.setattr(state, "MOST_SENT", 2)
    for number in (2, 3, 4):
        fix.send(f"D 11={number}", number)
    assert fix.send("2 7=3 16=0", 5) == ["8 #3 43=Y 11=3", "8 #4 43=Y 11=4"]
    assert fix.send("2 7=2 16=0", 6) == ["5 #5"]
    assert "before 3 are no longer kept" in fix.session.ending


def test_a_sequence_reset_ignores_its_own_number_and_never_goes_back(fix):
    assert fix.send("4 36=10", 77) == fix.send("4 123=N 36=10", 1) == []
    assert fix.send("4 36=9", 10) == ["3 #2 45=10 371=36 372=4 373=5"]
    assert fix.send("D 11=a", 10) == ["8 #3 11=a"]


def test_a_gap_fill_keeps_to_the_numbers(fix):
    assert fix.again("4 123=Y 36=2", 2) == ["3 #2 45=2 371=36 372=4 373=5"]
    assert fix.again("4 123=Y 36=9", 5) == ["2 #3 7=3 16=0"]
    assert fix.send("4 123=Y 36=9", 2) == ["5 #4"]


def test_silence_brings_a_heartbeat_a_test_request_and_then_the_end(fix):
    assert fix.wait(29.9) == []
    assert fix.wait(0.1) == ["0 #2"]
    assert fix.wait(6) == [f"1 #3 112={fix.now_ms}"]
    fix.send("0 112=x", 2)
    assert fix.wait(36) == [f"1 #4 112={fix.now_ms}"]
    assert fix.wait(36) == ["5 #5"]
    assert not fix.session.has_left


def test_a_logout_is_answered_and_ours_awaits_an_answer(fix):
    assert fix.send("5", 2) == ["5 #2"]
    assert fix.session.has_left
    later = Bench(State(fix.state.take_changes()))
    later.log_on(3)
    later.session.log_out("stopping", START_MS)
    assert later.wait(1) == ["5 #4"]
    assert later.send("2 7=4 16=0", 4) == ["4 #4 43=Y 123=Y 36=5"]
    assert not later.session.ending
    assert later.send("5", 5) == []
    assert (later.session.ending, later.session.has_left) == ("stopping", False)
