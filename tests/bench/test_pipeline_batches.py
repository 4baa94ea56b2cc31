"""Order entry checks a stream's batch as a whole. Each command still gets its own verdict."""

import pytest

from phlox.api.order_entry_pb2 import SessionRequest
from tests.support.calls import Market, bid
from tests.support.exchange import virtual


async def answers_to(batch):
    answers = {}
    async with Market() as market:
        for number, command in enumerate(batch, 1):
            command.request = number
        call = market.session("alice", SessionRequest(commands=batch))
        async for response in call:
            answers |= {each.request: each for each in response.reports if each.answer}
            if len(answers) == len(batch):
                call.cancel()
                break
    return [answers[number] for number in sorted(answers)]


@pytest.mark.parametrize("other", [bid("c"), bid("c", symbol="NONE")])
@virtual
async def test_an_unknown_field_refuses_its_command_alone(other):
    strange = bid("b")
    strange.new_order.MergeFromString(b"\xf8\x07\x01")
    first, second, _ = await answers_to([bid("a"), strange, other])
    assert first.accepted.id == "a"
    assert "a field that this exchange lacks" in second.rejected.text


@virtual
async def test_a_command_that_is_too_large_is_refused_alone():
    first, second = await answers_to([bid("a", mnemonic="x" * 40_000), bid("b")])
    assert "the limit is 32,000" in first.rejected.text
    assert second.accepted.id == "b"


@virtual
async def test_a_batch_larger_than_a_record_is_taken_whole_and_in_order():
    answers = await answers_to([bid(str(number), mnemonic="x" * 30_000) for number in range(100)])
    sequences = [answer.sequence for answer in answers]
    assert sequences == sorted(set(sequences))
    assert sequences[0] > 0
