"""Each fuzzing target on the same mutations of its seeds, every time, without atheris."""

from random import Random

import pytest

from tests.fuzz.run import TARGETS, load

MUTATIONS = 3_000


def mutate(random, seeds):
    data = bytearray(random.choice(seeds))
    for _ in range(random.randint(1, 3)):
        start = random.randint(0, len(data))
        cut = random.choice([0, 1, 1, 2, 8, len(data)])
        splices = [b"", b"\xff" * cut, bytes(cut), random.randbytes(cut), b"9" * 30]
        data[start : start + cut] = random.choice([*splices, random.choice(seeds)])
    return bytes(data)


@pytest.mark.parametrize("name", TARGETS)
def test_a_parser_takes_or_refuses_whatever_it_is_given(name):
    target, random = load(name), Random(1)
    for data in target.SEEDS:
        target.check(data)
    for _ in range(MUTATIONS):
        target.check(mutate(random, target.SEEDS))
