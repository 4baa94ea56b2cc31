"""A signal to stop is obeyed, wherever it strikes."""

import asyncio
import signal
from contextlib import suppress

import pytest

from phlox.lab.cluster import interrupts


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP, signal.SIGINT])
def test_a_signal_is_not_lost_in_a_callback_that_swallows_errors(number):
    steps = []

    async def work():
        with suppress(KeyboardInterrupt):
            signal.raise_signal(number)
            steps.append("the callback ended whole")
        try:
            await asyncio.sleep(5)
        except asyncio.CancelledError:
            steps.append("cleaned up")

    usual = signal.signal(number, signal.SIG_DFL)
    try:
        with pytest.raises(KeyboardInterrupt), interrupts.raised():
            asyncio.run(work())
    finally:
        signal.signal(number, usual)
    assert steps == ["the callback ended whole", "cleaned up"]


def test_without_an_event_loop_it_interrupts_at_once():
    with pytest.raises(KeyboardInterrupt), interrupts.raised():
        signal.raise_signal(signal.SIGTERM)
