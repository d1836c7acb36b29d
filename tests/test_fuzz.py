"""A short seeded run of each fuzz target, with no atheris. scripts/fuzz runs long."""

import random
from types import SimpleNamespace

import pytest

from fuzz import targets
from fuzz.limits import TooMuchWorkError, run_within_limits
from fuzz.world import world

MUTANTS = {
    "frames": 3000,
    "text": 400,
    "meter": 200,
    "stored": 300,
    "esi": 100,
    "gateways": 1500,
}
MEASURED = 8
"""Counting steps and bytes is slow, so only one input in so many is measured."""


def mutant(rng, seeds):
    data = bytearray(rng.choice(seeds))
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(len(data) + 1)
        match rng.randrange(8):
            case 0:
                del data[at:]
            case 1:
                data += rng.choice(seeds)
            case 2:
                data[at:at] = rng.randbytes(rng.randrange(8)) * rng.randrange(40)
            case _:
                data[at : at + 1] = [rng.choice((0, 0xFF, rng.randrange(256)))]
    return bytes(data)


@pytest.mark.parametrize("name", targets.NAMES)
def test_no_exception_escapes_and_work_follows_size(name):
    target, rng = targets.load(name), random.Random(name)
    with world():
        seeds = list(target.seeds())
        mutants = [mutant(rng, seeds)[: target.MAX_SIZE] for _ in range(MUTANTS[name])]
        for number, data in enumerate(seeds + mutants):
            try:
                target.run(data)
                if number % MEASURED == 0:
                    run_within_limits(target, data)
            except BaseException as error:
                error.add_note(f"The input: {data.hex()}")
                raise


@pytest.mark.parametrize(
    "parse",
    [
        lambda data: [None for _ in range(int.from_bytes(data)) if False],
        lambda data: bytes(int.from_bytes(data)),
    ],
)
def test_the_limits_catch_a_parser_that_trusts_a_length(parse):
    target = SimpleNamespace(run=parse, STEPS=(500, 60), MEMORY=(20_000, 500))
    run_within_limits(target, b"\x00\x10")
    with pytest.raises(TooMuchWorkError):
        run_within_limits(target, b"\xff\xff")
