"""Seeded random problems that are small enough for brute force, and rarely have an empty answer."""

import random

from automotif import GapRule
from tests.brute_force import BruteForce


class NeverWider(GapRule):
    start = 4

    def step(self, state, gap):
        return gap if gap <= state else None


class OddSum(GapRule):
    """Unlike the built-in rules, this one can reject a prefix and accept the whole."""

    def step(self, state, gap):
        return (state + gap) % 2

    def accepts(self, state):
        return state == 1


def random_problem(seed, *, features=("gaps", "selection", "mismatches", "rigid", "strands", "custom")):
    """Strings, the keywords of `find`, and the brute force for them."""
    rng = random.Random(seed)

    def sometimes(feature, chance):
        return feature in features and rng.random() < chance

    options = {}
    is_dna = rng.random() < 0.4
    letters = rng.choice(["AT", "ACGT", "ATN", "ACGTN"]) if is_dna else "abcd"[: rng.randint(1, 4)]
    strings = _strings(rng, letters)
    if is_dna:
        options["alphabet"] = "dna"
        options["both_strands"] = sometimes("strands", 0.5)
    options["rigid"] = sometimes("rigid", 0.25)
    options["quorum"] = rng.choice([len(strings), rng.randint(1, len(strings))])
    has_mismatches = sometimes("mismatches", 0.35)
    if has_mismatches:
        options |= rng.choice(
            [
                {"mismatches": 1},
                {"mismatches": 2},
                {"block_mismatches": 1},
                {"mismatches": 2, "block_mismatches": 1},
            ]
        )
    options |= _shape(rng, is_costly=has_mismatches, letters=4 if is_dna else len(letters))
    if sometimes("gaps", 0.7):
        options |= _gaps(rng, options.get("m"))
    if sometimes("custom", 0.15):
        options["gap_rule"] = rng.choice([NeverWider(), OddSum()])
    if sometimes("selection", 0.4):
        options[rng.choice(["maximal", "closed"])] = True
    options = {name: value for name, value in options.items() if value is not False}
    return strings, options, BruteForce(strings, symbols="ACGT" if is_dna else None, **options)


def _strings(rng, letters):
    def word(length):
        return "".join(rng.choices(letters, k=length))

    first = (
        (word(rng.randint(1, 3)) * 8)[: rng.randint(4, 8)] if rng.random() < 0.3 else word(rng.randint(4, 8))
    )
    strings = [first]
    for _ in range(rng.randint(0, 4)):
        cut = rng.randrange(len(first))
        strings.append(
            rng.choice(
                [first, word(rng.randint(1, 8)), first[:cut] + word(rng.randint(1, 2)) + first[cut + 1 :]]
            )
        )
    return strings


def _shape(rng, *, is_costly, letters):
    most_symbols = (4 if letters > 2 else 6) if is_costly else 12
    if rng.random() < 0.2:
        count = rng.randint(2, 3)
        greatest = [rng.randint(1, min(3, most_symbols // count)) for _ in range(count)]
        return {"p": [rng.randint(1, q) for q in greatest], "q": greatest, "m": count}
    q = rng.randint(1, 3)
    shape = {"p": rng.randint(1, q), "q": q}
    if is_costly:
        most = most_symbols // q
        return shape | {"m": rng.choice([most, (1, most)])}
    return shape | rng.choice([{}, {}, {"m": 2}, {"m": 3}, {"m": (1, 3)}, {"m": (1, None)}, {"m": (3, None)}])


def _gaps(rng, m):
    def span():
        low = rng.choice([0, 0, 1, 2])
        return rng.choice([low, (low, low + rng.randint(1, 3)), (low, None)])

    if m == 3 and rng.random() < 0.6:
        return {"gap": [span(), span()]} | rng.choice([{}, {"total_gap": 4}])
    return rng.choice(
        [{"gap": span()}, {"gap": span()}, {"total_gap": rng.randint(0, 3)}, {"gap": (0, 2), "total_gap": 3}]
    )


def as_dict(motifs):
    listed = [((motif.blocks, motif.gaps), motif.support) for motif in motifs]
    assert len(dict(listed)) == len(listed), "a motif is listed twice"
    return dict(listed)
