"""Is the E-value honest? On random sequences, the best one should rarely be small.

python benchmarks/calibration.py [SETS]
"""

import random
import statistics
import sys
from typing import Any

from measure import print_header, print_row

import automotif

COMPOSITIONS = {"uniform": (25, 25, 25, 25), "AT-rich": (35, 15, 15, 35)}
QUERIES: dict[str, dict[str, Any]] = {
    "exact": {"p": 3, "q": 4, "m": 2, "gap": (2, 8), "quorum": 3},
    "exact, any gap": {"p": 4, "m": 2, "quorum": 3},
    "mismatch": {"p": 4, "m": 2, "gap": (5, 7), "mismatches": 1, "quorum": 4},
    "rigid": {"p": 3, "m": 2, "gap": (0, 15), "rigid": True, "quorum": 3},
    "rigid, both strands": {"p": 3, "m": 2, "gap": (0, 15), "rigid": True, "both_strands": True, "quorum": 3},
    "one block": {"p": 6, "q": 8, "m": 1, "quorum": 3},
    "exact, with a control": {"p": 3, "m": 2, "gap": (2, 8), "quorum": 3, "control": True},
}


def random_set(rng: random.Random, weights: tuple[int, ...]) -> list[str]:
    return ["".join(rng.choices("ACGT", weights, k=rng.randint(40, 300))) for _ in range(40)]


def best_evalue(seed: int, weights: tuple[int, ...], options: dict[str, Any]) -> float:
    rng = random.Random(seed)
    if "control" in options:
        options = options | {"control": random_set(rng, weights)}
    (best,) = automotif.find(random_set(rng, weights), alphabet="dna", sort="significance", **options).top(1)
    assert best.evalue is not None
    return best.evalue


def main(sets: int) -> None:
    print_header("query", *(f"{name}: of {sets}, under 0.05; median" for name in COMPOSITIONS))
    for name, options in QUERIES.items():
        cells = []
        for weights in COMPOSITIONS.values():
            best = [best_evalue(seed, weights, options) for seed in range(sets)]
            cells.append(f"{sum(evalue < 0.05 for evalue in best)}; {statistics.median(best):.2g}")
        print_row(name, *cells)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 100)
