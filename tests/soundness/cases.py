"""Seeded draws of subspaces that the oracle can rank."""

import os
import random

from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from tests.soundness.witnesses import random_space

# Set it to 10, say, for a longer run.
SCALE = int(os.environ.get("SOUNDNESS_SCALE", "1"))

# The field, the shape and the dimensions of S.
FAMILIES = [
    (2, (2, 2, 2), (1, 2, 3)),
    (3, (2, 2, 1), (1, 2, 3)),
    (3, (2, 2, 2), (1, 2)),
    (2, (2, 2, 1), (2, 3, 4)),
    (2, (2, 2, 3), (1, 2)),
    (2, (2, 3, 1), (2, 3)),
    (2, (3, 3, 1), (2,)),
    (5, (2, 2, 1), (2,)),
    (2, (1, 3, 2), (2,)),
    (3, (2, 1, 2), (2,)),
]
CASES = [(q, shape, d) for q, shape, dimensions in FAMILIES for d in dimensions]


def for_random_spaces(examples, cases=CASES):
    """Runs the decorated function at once on so many pairs (rng, space), the same each time."""

    def run(check):
        @settings(
            max_examples=examples * SCALE,
            derandomize=True,
            database=None,
            deadline=None,
            phases=[Phase.generate],  # a smaller seed is no simpler
            suppress_health_check=[HealthCheck.too_slow],
        )
        @given(st.integers(0, 2**32))
        def each(seed):
            rng = random.Random(seed)
            check(rng, random_space(rng, *rng.choice(cases)))

        each()

    return run
