"""What a release pickled opens in every later one. Files in stored/ are never written again.

A release that changes the format adds its own file with `python -m tests.test_stored`.
"""

import io
import pickle
from pathlib import Path

import pytest
from automata.fa.dfa import DFA

import automotif
from automotif.stored import VERSION, restore
from tests.conftest import EXAMPLES

STORED = Path(__file__).with_name("stored")
PAPER = ["aabccddab", "babbcdacd"]
PROMOTERS = {"a": "TTGACANNTATAATGC", "b": "GCATTATAGGTGTCAA", "c": "CTTGACTCCTATAAT"}
SITE = {"p": 6, "m": 2, "gap": (1, 3), "mismatches": 1, "rigid": True, "both_strands": True}
EVEN_GAPS = DFA(
    states={0}, input_symbols={"0", "2"}, transitions={0: {"0": 0, "2": 0}}, initial_state=0, final_states={0}
)
ORDERS = automotif.read(EXAMPLES / "orders.csv", column="step", group_by="order", order_by="when")
CTCF = automotif.read_motifs(EXAMPLES / "known.jaspar")[0]
ESTIMATES = {"findings", "events", "contrast"}
# Release 1.0.0 counted unknown symbols as places for a block, so a new search gives other E-values.
SCORED_WITH_UNKNOWNS = {("1.0.0", "ranked"), ("1.0.0", "controlled")}


def made_now():
    return {
        "motifs": automotif.find(PAPER, p=2, q=3),
        "ranked": automotif.find(PROMOTERS, **SITE, sort="significance"),
        "controlled": automotif.find(PROMOTERS, **SITE, control=["ACGTACGTACGTACGT"]),
        "tokens": automotif.find([[1, 20, 3], [1, 3, 20, 3], [20, 3]], p=1, quorum="60%", closed=True),
        "motif": automotif.scan("ab*cd", PAPER, total_gap=3),
        "construction": automotif.construct(PAPER, p=2, q=3, total_gap=2),
        "first": automotif.find(PAPER, p=1, quorum=1, sort="support", top=5, last="d", absent_from=["bd"]),
        "effort": automotif.find(PAPER, p=1, longest=True, best_effort=True, gap_rule=EVEN_GAPS),
        "pattern": automotif.scan("TTGAY*{2:4}TAW", PROMOTERS, both_strands=True, all_sites=True),
        "rigid steps": automotif.construct(PAPER, p=2, rigid=True, first="ab", absent_from=["abda"]),
        "findings": automotif.discover(automotif.read(EXAMPLES / "crp.fa"), top=1),
        "events": automotif.discover([list("abcxy"), list("yabcx"), list("xyabc")] * 20, top=1),
        "contrast": automotif.discover([["a", "b"]] * 20, control=[["a", "b", "c"]] * 20),
        "sites of a matrix": automotif.scan(CTCF, automotif.read(EXAMPLES / "genome.fa"), pvalue=1e-7),
        "places": automotif.scan(
            "CCAGG", automotif.read(EXAMPLES / "peaks.bed", genome=EXAMPLES / "genome.fa")
        ),
        "delays": automotif.find(ORDERS, p=1, quorum=3, delay="0:1h"),
    }


def contents(value, *, is_scored=True):
    if isinstance(value, automotif.Construction):
        return str(value), value.intersection, contents(value.motifs)
    if isinstance(value, automotif.Findings):
        matrices = [each.matrix.tolist() for each in value if isinstance(each, automotif.Finding)]
        return [(repr(each), each.sites, each.automaton) for each in value], matrices
    if hasattr(value, "matrix"):
        return repr(value), value.occurrences
    if isinstance(value, automotif.Motifs):
        motifs = [contents(motif, is_scored=is_scored) for motif in value]
        return value.count, value.automaton, motifs if is_scored else sorted(motifs)
    score = value.log10_evalue if is_scored else None
    return str(value), value.support, value.control_support, score, value.upper_bound, value.occurrences


@pytest.fixture(scope="module")
def fresh():
    return made_now()


@pytest.mark.parametrize("path", sorted(STORED.glob("*.pickle")), ids=lambda path: path.stem)
def test_a_stored_pickle_opens_whole(path, fresh):
    stored = pickle.loads(path.read_bytes())
    assert stored["ranked"].count > 0
    for opened in (stored, pickle.loads(pickle.dumps(stored))):
        for name, value in opened.items():
            # Findings are estimates, which a later release may improve. The next tests hold those.
            if name not in ESTIMATES:
                is_scored = (path.stem, name) not in SCORED_WITH_UNKNOWNS
                assert contents(value, is_scored=is_scored) == contents(fresh[name], is_scored=is_scored), (
                    name
                )


def test_scores_stay_as_they_were_stored():
    ranked = pickle.loads((STORED / "1.0.0.pickle").read_bytes())["ranked"]
    assert [motif.log10_evalue for motif in ranked] == [2.039173] * 4 + [2.162044, 2.450976]


def test_findings_stay_as_they_were_stored():
    (finding,) = pickle.loads((STORED / "1.1.0.pickle").read_bytes())["findings"]
    assert (finding.pattern, finding.spacers, finding.support) == ("TGTGA*{6}TCACA", ({6: 17},), 16)
    assert finding.matrix.shape == (16, 4) and finding.automaton.accepts_input("TGTGATCTAGATCACA")


def test_findings_in_logs_stay_as_they_were_stored():
    stored = pickle.loads((STORED / "1.2.0.pickle").read_bytes())
    (chain,), (lack,) = stored["events"], stored["contrast"]
    assert (chain.pattern, chain.support, chain.sites[1].starts) == ("a b c", 60, (1,))
    assert (lack.pattern, lack.absent, lack.control_support, lack.covered) == ("c", True, 20, 1)


def test_a_pickle_names_one_entry_point_and_loses_nothing(fresh):
    class Watchful(pickle.Unpickler):
        def find_class(self, module, name):
            named.add((module, name))
            return super().find_class(module, name)

    named, expected = set(), {name: contents(value) for name, value in fresh.items()}
    values = {**fresh, "trie": fresh["construction"].trie}
    opened = Watchful(io.BytesIO(pickle.dumps(values))).load()
    assert {each for each in named if each[0].startswith("automotif")} == {("automotif.stored", "restore")}
    assert opened.pop("trie") == values["trie"]
    assert {name: contents(value) for name, value in opened.items()} == expected


def test_a_pickle_from_a_later_release_says_so():
    with pytest.raises(pickle.UnpicklingError, match="later release"):
        restore(VERSION + 1, "Span", {"low": 1, "high": 2})


if __name__ == "__main__":
    values = made_now()
    with (STORED / f"{automotif.__version__}.pickle").open("xb") as stream:
        pickle.dump(values, stream, protocol=4)
