"""`discover` finds what was planted, as it was planted, and nothing else."""

import logging
import random
from collections import Counter

import numpy as np
import pytest

import automotif
from automotif import discover
from automotif.model.alphabet import PROTEIN_LETTERS
from tests.discovery.planting import mutated, noise, planted, turned

PROMOTER = ["TTGACA" + "." * spacer + "TATCCT" for spacer in (16, 17, 17, 18)]


def places_of(finding):
    return {(site.sequence, site.start, site.end) for site in finding.sites}


def share_recovered(finding, places):
    return len(places_of(finding) & {(index, *place) for index, place in enumerate(places)}) / len(places)


@pytest.fixture(scope="module")
def promoters():
    sequences, places = planted(PROMOTER, 120, 100, turn=False)
    (finding,) = discover(sequences)
    return sequences, places, finding


def test_a_varying_spacer_and_one_strand_are_found(promoters):
    _, places, finding = promoters
    assert finding.pattern == "TTGACA*{16:18}TATCCT"
    assert finding.significant and not finding.both_strands and not finding.palindromic
    assert share_recovered(finding, places) > 0.9
    assert finding.spacers[0] == pytest.approx(Counter(end - start - 12 for start, end in places), abs=4)
    assert finding.block_columns == (range(6), range(23, 29))
    assert finding.matrix.sum(axis=1) == pytest.approx(np.ones(29))


@pytest.mark.usefixtures("kernels")
def test_a_word_in_a_few_short_peptides_is_found_by_every_form_of_the_kernels():
    rng = random.Random(0)
    peptides = ["".join(rng.choices(PROTEIN_LETTERS, k=length)) for length in range(1, 11)]
    sequences = [text[: len(text) // 2] + "WCHMY" + text[len(text) // 2 :] for text in peptides]
    (finding,) = discover(sequences, alphabet="protein")
    assert (finding.pattern, finding.significant) == ("W-C-H-M-Y", True)
    assert [site.start for site in finding.sites] == [len(text) // 2 for text in peptides]


def test_scan_and_the_automaton_agree_with_the_sites_that_have_no_mismatch(promoters):
    sequences, _, finding = promoters
    scanned = automotif.scan(finding.pattern, sequences, all_sites=True, alphabet="dna").occurrences
    exact = [site for site in finding.sites if not site.mismatches]
    assert 0 < len(exact) < len(finding.sites)
    assert [(each.sequence, each.starts) for each in scanned] == [
        (each.sequence, each.starts) for each in exact
    ]
    for site in finding.sites:
        word = sequences[site.sequence][site.start : site.end]
        assert finding.automaton.accepts_input(word) == (not site.mismatches)


def test_sites_on_both_strands_are_read_as_their_strand_has_them():
    sequences, places = planted(PROMOTER, 60, 100, fidelity=1, seed=1)
    (finding,) = discover(sequences)
    assert finding.both_strands and share_recovered(finding, places) > 0.95
    assert {site.strand for site in finding.sites} == {"+", "-"}
    assert set(finding.spacers[0]) == {16, 17, 18}
    for site in finding.sites:
        word = sequences[site.sequence][site.start : site.end]
        assert finding.automaton.accepts_input(turned(word) if site.strand == "-" else word)
    forward = discover(sequences, one_strand=True)
    assert {site.strand for each in forward for site in each.sites} == {"+"}


def test_a_palindrome_is_found_in_few_sequences():
    (finding,) = discover(planted(["TGTGA......TCACA"], 14, 100)[0])
    assert finding.pattern == "TGTGA*{6}TCACA"
    assert finding.significant and finding.palindromic
    assert {site.strand for site in finding.sites} == {"+"}


def test_one_long_sequence_holds_many_sites():
    (finding,) = discover(["".join(planted(["TTGACCGGATCA"], 25, 400, fidelity=1, turn=False)[0])])
    assert (finding.pattern, len(finding.sites), finding.support) == ("TTGACCGGATCA", 25, 1)


def test_a_fixed_position_reveals_a_site_too_short_to_be_found_elsewhere():
    rng = random.Random(0)
    sequences = [noise(rng, 60) + mutated(rng, "GATC", 0.9) + noise(rng, 36) for _ in range(40)]
    (finding,) = discover(sequences)
    assert finding.pattern == "GATC" and finding.significant
    assert Counter(site.start for site in finding.sites).most_common(1)[0][0] == 60


def test_a_protein_pattern_has_two_varying_spacers():
    forms = ["C" + "." * a + "C...F........H" + "." * b + "H" for a in (2, 3, 4) for b in (3, 4, 5)]
    sequences, places = planted(forms, 80, 90, fidelity=1, turn=False, letters=PROTEIN_LETTERS)
    (finding,) = discover(sequences, alphabet="protein")
    assert finding.pattern == "C-x(2,4)-C-x(3)-F-x(8)-H-x(3,5)-H"
    assert share_recovered(finding, places) > 0.7
    assert automotif.scan(finding.pattern, sequences, alphabet="protein").support == 80


def test_rna_has_one_strand():
    (finding,) = discover(planted(["UGCAUGUA"], 40, 50, turn=False, letters="ACGU")[0])
    assert (finding.pattern, finding.letters, finding.both_strands) == ("UGCAUGUA", "ACGU", False)


@pytest.fixture(scope="module")
def two_families():
    return (
        planted(["GGTCAAGTCA"], 150, 100, turn=False)[0]
        + planted(["CCGTTTACG"], 60, 100, turn=False, seed=1)[0]
    )


def test_each_family_has_one_row_for_any_number_of_threads(two_families, caplog, monkeypatch):
    monkeypatch.setattr("automotif.discovery.molecules._THREADS_FROM", 1)
    with caplog.at_level(logging.INFO, "automotif.progress"):
        alone = discover(two_families, threads=1)
    assert "Round 2, 2 found: trying seeds" in caplog.messages
    assert [each.pattern for each in alone] == ["GGTCAAGTCA", "CCGTTTACG"]
    (first,) = discover(two_families, threads=3, top=1)
    assert (first.log10_evalue, first.sites) == (alone[0].log10_evalue, alone[0].sites)


def test_a_family_that_the_control_has_too_is_no_finding(two_families):
    control = planted(["GGTCAAGTCA"], 200, 100, turn=False, seed=2)[0]
    assert [each.pattern for each in discover(two_families, control=control)] == ["CCGTTTACG"]


def test_repeats_and_runs_do_not_hide_a_site():
    rng = random.Random(0)
    repeat = noise(rng, 250)
    copies = [mutated(rng, repeat[start : start + 120], 0.8) for start in rng.choices(range(130), k=100)]
    runs = [noise(rng, 40) + rng.choice(["CA", "AAT", "T"]) * 14 + noise(rng, 40) for _ in range(60)]
    findings = discover(planted(["TGACTCAGCA"], 30, 100, turn=False)[0] + copies + runs)
    assert [each.pattern for each in findings] == ["TGACTCAGCA"]
    assert findings.set_aside > 10_000


def test_duplicates_have_sites_but_add_no_evidence():
    sequences, _ = planted(["TGACTCAGCA"], 20, 80, fidelity=1)
    (once,), (thrice,) = discover(sequences), discover(sequences * 3)
    assert len(thrice.sites) == 3 * len(once.sites)
    assert thrice.log10_evalue == pytest.approx(once.log10_evalue, abs=1)


def test_no_site_stands_on_an_unknown_symbol():
    sequences, places = planted(["TGACTCAGCA"], 40, 80, fidelity=1)
    for index, (start, _) in enumerate(places[:10]):
        sequences[index] = sequences[index][: start + index] + "N" + sequences[index][start + index + 1 :]
    (finding,) = discover(sequences)
    assert share_recovered(finding, places) == 0.75
    assert not any("N" in sequences[index][start:end] for index, start, end in places_of(finding))


@pytest.mark.parametrize("seed", range(3))
def test_noise_gives_one_candidate_that_is_not_significant(seed):
    rng = random.Random(seed)
    (candidate,) = discover([noise(rng, 100, rng.choice(["ACGT", "AATTCG"])) for _ in range(20)])
    assert not candidate.significant and candidate.evalue > 1


@pytest.mark.parametrize("sequences", [["A"], ["ACGT", "ACG"], ["N" * 50] * 3, ["A" * 200] * 5])
def test_with_nothing_to_go_on_there_is_no_candidate(sequences):
    assert not discover(sequences, alphabet="dna")


def test_plain_lines_of_amino_acids_are_protein():
    sequences, _ = planted(["WCHMKYFD"], 20, 40, fidelity=1, turn=False, letters=PROTEIN_LETTERS)
    assert [each.pattern for each in discover(sequences)] == ["W-C-H-M-K-Y-F-D"]
