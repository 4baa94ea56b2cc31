"""Another process, with another hash seed, goes on from a snapshot exactly as this one does.

The other process always runs the source. So where this one has the compiled engine, as under
`make test`, the two forms are held to each other as well.
"""

import os
import pickle
import random
import subprocess
import sys
from pathlib import Path

import pytest

from phlox.engine.exchange import Engine, is_compiled
from tests.engine.runs import encoded, restored, saved, steps
from tests.engine.traffic.mixes import COMPLEX_MIXES, EVERYTHING

ROOT = Path(__file__).parents[2]
MIXES = {11: EVERYTHING, 12: EVERYTHING, 13: COMPLEX_MIXES["troubled_spreads"]}


def run(seed, given):
    """The events of every step, and the state at random steps. At each of those steps, it goes on
    from the state that is given, if one is."""
    unbroken, engine, breaks = Engine(), Engine(), random.Random(seed)
    events, states = [], {}
    for step, (command, _) in enumerate(steps(unbroken, seed, MIXES[seed])):
        caused = engine.advance(unbroken.now_ms)
        events.append(encoded(caused if command is None else caused + engine.apply(command)))
        if breaks.randrange(50) == 0:
            states[step] = saved(engine)
            if given:
                engine = restored(given[step])
    return events, states


@pytest.mark.parametrize("seed", MIXES)
def test_each_goes_on_from_the_others_snapshots(seed):
    events, states = run(seed, {})
    other = subprocess.run(
        [sys.executable, __file__, str(seed)],
        input=pickle.dumps(states),
        stdout=subprocess.PIPE,
        env=os.environ
        | {"PYTHONHASHSEED": str(seed), "PYTHONPATH": f"{ROOT / 'services'}{os.pathsep}{ROOT}"},
        check=True,
    )
    compiled, (their_events, their_states) = pickle.loads(other.stdout)
    assert not compiled
    assert len(states) > 5
    assert (their_events, their_states) == (events, states)
    assert run(seed, their_states) == (events, states)


if __name__ == "__main__":
    outcome = run(int(sys.argv[1]), pickle.load(sys.stdin.buffer))
    pickle.dump((is_compiled(), outcome), sys.stdout.buffer)
