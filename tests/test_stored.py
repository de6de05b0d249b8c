"""What a release pickled opens in every later one. Files in stored/ are never written again.

A release that changes a pickled class adds its own file with `python -m tests.test_stored`.
"""

import pickle
from pathlib import Path

import pytest

import automotif

STORED = Path(__file__).with_name("stored")
PAPER = ["aabccddab", "babbcdacd"]
PROMOTERS = {"a": "TTGACANNTATAATGC", "b": "GCATTATAGGTGTCAA", "c": "CTTGACTCCTATAAT"}
SITE = {"p": 6, "m": 2, "gap": (1, 3), "mismatches": 1, "rigid": True, "both_strands": True}


def made_now():
    return {
        "motifs": automotif.find(PAPER, p=2, q=3),
        "ranked": automotif.find(PROMOTERS, **SITE, sort="significance"),
        "controlled": automotif.find(PROMOTERS, **SITE, control=["ACGTACGTACGTACGT"]),
        "tokens": automotif.find([[1, 20, 3], [1, 3, 20, 3], [20, 3]], p=1, quorum="60%", closed=True),
        "motif": automotif.scan("ab*cd", PAPER, total_gap=3),
        "construction": automotif.construct(PAPER, p=2, q=3, total_gap=2),
    }


def contents(value):
    if isinstance(value, automotif.Construction):
        return str(value), value.intersection, contents(value.motifs)
    if isinstance(value, automotif.Motifs):
        return value.count, value.automaton, [contents(motif) for motif in value]
    return str(value), value.support, value.control_support, value.log10_evalue, value.occurrences


@pytest.mark.parametrize("path", sorted(STORED.glob("*.pickle")), ids=lambda path: path.stem)
def test_a_stored_pickle_opens_whole(path):
    stored, fresh = pickle.loads(path.read_bytes()), made_now()
    assert stored["ranked"].count > 0
    for name, value in stored.items():
        assert contents(value) == contents(fresh[name]), name


if __name__ == "__main__":
    values = made_now()
    # Looking at a value fills its caches, and those are pickled too.
    for each in values.values():
        contents(each)
    with (STORED / f"{automotif.__version__}.pickle").open("xb") as stream:
        pickle.dump(values, stream, protocol=4)
