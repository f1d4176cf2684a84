"""friction_factor on arrays, against fluids.vectorized.Clamond"""

from functools import partial

import fluids.vectorized
import numpy as np
from timing import median

import pipeworks as pw


def main():
    rng = np.random.default_rng(0)
    for count in (10_000, 1_000_000):
        points = 10 ** rng.uniform(3.61, 8, count), 10 ** rng.uniform(-6, -1.3, count)
        ours, peer = (partial(function, *points) for function in (pw.friction_factor, fluids.vectorized.Clamond))
        a, b, gap = median(ours), median(peer), abs(ours() / peer() - 1).max()
        print(
            f"{count:9} points: {a * 1e3:7.2f} ms against {b * 1e3:7.1f} ms, {b / a:.0f} times as fast; "
            f"they differ by {gap:.0e}"
        )
