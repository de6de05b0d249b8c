"""Sets other than binding sites in plain DNA: peptides, mixtures, constructs, runs and artefacts."""

import random
import re

import numpy as np
import pytest

import automotif
from automotif import discover
from automotif.discovery.location import location_of
from automotif.model.alphabet import PROTEIN_LETTERS
from tests.discovery.planting import mutated, noise, planted


def peptides(rng, form, count):
    """A dot stands for any residue, and a star for none to three."""
    forms = (form.replace("*", "." * rng.choice([0, 1, 1, 1, 2, 3])) for _ in range(count))
    return [mutated(rng, each, 1, PROTEIN_LETTERS) for each in forms]


def proteins(rng, count, shortest=100, longest=400):
    return ["M" + noise(rng, rng.randrange(shortest, longest), PROTEIN_LETTERS) for _ in range(count)]


def significant(sequences, **options):
    return {each.pattern: each for each in discover(sequences, **options) if each.significant}


@pytest.mark.parametrize("seed", range(4))
def test_two_positions_are_a_motif_and_no_residue_is_invented(seed):
    sequences = peptides(random.Random(seed), ".L......V", 20)
    (finding,) = discover(sequences, alphabet="protein")
    assert (finding.pattern, finding.location) == ("L-x(6)-V", "at the C-terminus")
    assert finding.significant and [site.mismatches for site in finding.sites] == [0] * 20


def test_the_sites_of_several_kinases_are_told_apart():
    rng, forms = (
        random.Random(0),
        [".......SP......", ".......SQ......", "....RR.S.......", ".......S..E...."],
    )
    found = significant([each for form in forms for each in peptides(rng, form, 70)], alphabet="protein")
    assert set(found) == {"S-P", "S-Q", "R-R-x-S", "S-x(2)-E"}
    assert {each.location for each in found.values()} == {"at the centre"}
    assert all(55 <= len(each.sites) <= 90 for each in found.values())


def test_one_residue_is_no_motif_and_a_control_takes_away_what_it_shares():
    rng = random.Random(1)
    plain, shared = peptides(rng, ".......S.......", 900), peptides(rng, ".......SP......", 450)
    assert not significant(plain[:300], alphabet="protein")
    sequences = plain[:150] + shared[:120] + peptides(rng, "....L..S.......", 100)
    control = plain[150:] + shared[120:]
    assert set(significant(sequences, alphabet="protein", control=control)) == {"L-x(2)-S"}


def test_ligands_of_several_lengths_are_anchored_at_both_ends():
    rng = random.Random(2)
    found = significant(peptides(rng, ".E..*...Y", 150) + peptides(rng, ".P..*...L", 150), alphabet="protein")
    assert set(found) == {"E-x(5,8)-Y", "P-x(5,8)-L"}
    assert {each.location for each in found.values()} == {"from position 2 to the C-terminus"}
    assert all(len(each.sites) >= 145 for each in found.values())


@pytest.mark.parametrize("has_control", [False, True])
def test_a_short_motif_is_found_at_the_end_of_proteins_and_the_first_methionine_is_not(has_control):
    rng = random.Random(3)
    sequences = [
        each + ending for each, ending in zip(proteins(rng, 16), peptides(rng, "T.V", 16), strict=True)
    ]
    found = significant(sequences, alphabet="protein", control=proteins(rng, 100) if has_control else None)
    assert [(pattern, each.location) for pattern, each in found.items()] == [("T-x-V", "at the C-terminus")]


@pytest.mark.parametrize("seed", range(3))
def test_all_the_signals_at_the_end_of_long_proteins_are_sites(seed):
    rng = random.Random(seed)
    sequences = [each + rng.choice("AS") + rng.choice("KR") + "L" for each in proteins(rng, 25, 800, 1600)]
    (finding,) = significant(sequences).values()
    assert (finding.support, finding.location) == (25, "at the C-terminus")


def test_two_motifs_with_a_common_frame_are_not_averaged():
    rng, forms = random.Random(4), ["GPSGSGKSTLLR", "GPSQWEKMHLLR"]
    sequences = [
        "".join(noise(rng, rng.randrange(20, 60), PROTEIN_LETTERS) + form for form in [*forms, ""])
        for _ in range(25)
    ]
    assert set(significant(sequences, alphabet="protein")) == set(map("-".join, forms))


def test_a_family_with_linked_columns_stays_one_row():
    sequences, _ = planted(["TGACGTCATCGC", "TGACATCATTGC"], 300, 60, turn=False)
    assert list(significant(sequences)) == ["TGACRTCATYGC"]


def test_a_few_paralogs_count_once_and_the_user_is_told():
    rng = random.Random(5)
    domain = noise(rng, 120, PROTEIN_LETTERS)
    sequences = proteins(rng, 14) + [
        each + mutated(rng, domain, 0.7, PROTEIN_LETTERS) for each in proteins(rng, 5)
    ]
    findings = discover(sequences, alphabet="protein")
    assert not any(each.significant for each in findings)
    assert "in 4 of the sequences" in findings.remarks[0]
    assert discover(sequences[14:], alphabet="protein")[0].significant


@pytest.mark.parametrize("lengths", [[20], [18, 20, 23]])
def test_primers_are_set_aside_and_the_insert_is_searched(lengths):
    rng, front, back = random.Random(6), "TGG", "CCAGCTGTCGTATGCCG"
    inserts = [
        planted(["TGATTAATGC"], 1, rng.choice(lengths), turn=False, seed=seed)[0][0] for seed in range(60)
    ]
    findings = discover([front + insert + mutated(rng, back, 0.98) for insert in inserts])
    assert [each.pattern for each in findings] == ["TGATTAATGC"]
    assert findings.remarks[0].startswith(f"Set aside {front} and {back}: ")


def genes(rng, count, codons=70):
    """Coding DNA, in which each position of a codon has its own composition."""
    letters = ["GGGGGCCA", "AAATTTCG", "CCCCCGGT"]
    return ["".join(rng.choice(each) for each in letters * codons) for _ in range(count)]


def test_the_period_of_three_is_passed_over():
    rng = random.Random(7)
    findings = discover([gene[rng.randrange(30) :] for gene in genes(rng, 100)])
    assert not any(each.significant for each in findings)
    assert "coding DNA" in findings.remarks[0]


def test_start_and_stop_codons_are_no_finding():
    rng = random.Random(8)
    findings = discover(["ATG" + noise(rng, 3 * rng.randrange(30, 60)) + "TAA" for _ in range(60)])
    assert not any(each.significant for each in findings)
    assert findings.remarks == ("Set aside the start and stop codons.",)


def with_runs(rng, count, places):
    sequences = [noise(rng, 100) for _ in range(count)]
    return [each[: (at := rng.choice(places))] + "T" * 12 + each[at + 12 :] for each in sequences]


def test_a_run_is_a_site_only_if_its_position_or_a_control_says_so():
    rng = random.Random(9)
    centred, anywhere = with_runs(rng, 80, range(36, 52)), with_runs(rng, 80, range(88))
    (finding,) = significant(centred).values()
    assert re.fullmatch("T{5,}", finding.pattern) and not finding.both_strands
    assert "centre" in finding.location
    assert not significant(anywhere)
    (pattern,) = significant(anywhere, control=[noise(rng, 100) for _ in range(200)])
    assert re.fullmatch("T{5,}", pattern)
    assert not significant(anywhere, control=with_runs(rng, 200, range(88)))


@pytest.mark.parametrize(("whole", "pattern"), [(0.4, "T{5,}"), (0, r"TTT\*\{4\}TTT")])
def test_a_tract_is_given_as_a_run_and_not_as_its_two_ends(whole, pattern):
    rng, sequences = random.Random(1), []
    for _ in range(300):
        tract = "T" * 14 if rng.random() < whole else "TTT" + noise(rng, 4, "ACG") + "TTT"
        left = rng.randrange(42, 47)
        sequences.append(noise(rng, left) + tract + noise(rng, 100 - left - len(tract)))
    (found,) = significant(sequences)
    assert re.fullmatch(pattern, found)


def test_a_stronger_motif_in_a_few_sequences_does_not_hide_a_run():
    rng = random.Random(9)
    rare = planted(["GATCCGTAAGCTCA"], 25, 100, fidelity=1, turn=False)[0]
    first, second = significant(
        with_runs(rng, 30, range(40, 48)) + rare + [noise(rng, 100) for _ in range(250)]
    )
    assert first == "GATCCGTAAGCTCA" and re.fullmatch("T{5,}", second)


@pytest.mark.parametrize("seed", range(6))
def test_a_candidate_is_never_a_trivial_word(seed):
    rng = random.Random(seed)
    for candidate in discover([noise(rng, 16) for _ in range(300)]):
        assert len(re.findall("[ACGTRYKMSW]", candidate.pattern)) >= 5 and len(candidate.sites) >= 4


def test_tiny_sets_of_peptides_give_findings_that_scan_reads_back():
    sequences = peptides(random.Random(0), "F*....W", 12)
    (finding,) = discover(sequences, alphabet="protein")
    assert automotif.scan(finding.pattern, sequences, alphabet="protein").support >= finding.support > 6


@pytest.mark.parametrize(
    ("starts", "lengths", "words"),
    [
        ([0] * 4, [50, 60, 70, 80], "at the 5′ end"),
        ([44, 54, 64, 74], [50, 60, 70, 80], "at the 3′ end"),
        ([34, 44, 54, 64], [50, 60, 70, 80], "10 bases before the 3′ end"),
        ([20] * 4, [100] * 4, "at position 21"),
        ([18, 19, 21, 22], [100] * 4, "around position 21"),
        ([30, 40, 55, 60], [100] * 4, "around the centre"),
        ([5, 20, 70, 90], [100] * 4, ""),
    ],
)
def test_the_location_is_said_in_words(starts, lengths, words):
    starts = np.array(starts)
    assert location_of(starts, starts + 6, np.array(lengths), is_nucleic=True) == words
