"""The shortcut for large FASTA gives what the usual reader gives, or leaves the file to that."""

import random
import warnings

import pytest

from automotif.model.errors import AutomotifError, LimitError
from automotif.model.limits import Limits
from automotif.reading import files, large_fasta
from automotif.reading.request import Request


@pytest.fixture
def taken(kernels, monkeypatch):
    """For each file that the shortcut was tried on, whether it took it."""
    assert large_fasta.is_compiled(0) == (kernels != "interpreted")
    monkeypatch.setattr(large_fasta, "is_compiled", lambda size: True)
    monkeypatch.setattr(large_fasta, "CHUNK_SIZE", 16)
    verdicts, read_large_fasta = [], large_fasta.read_large_fasta

    def watched(*arguments):
        records = read_large_fasta(*arguments)
        verdicts.append(records is not None)
        return records

    monkeypatch.setattr(large_fasta, "read_large_fasta", watched)
    return verdicts


@pytest.fixture
def both_ways(tmp_path, monkeypatch):
    def outcome(path, request, mask):
        with warnings.catch_warnings(record=True, action="always") as caught:
            try:
                read, _ = files.read_groups(request, [path, path], mask_lowercase=mask, limits=Limits())
            except AutomotifError as error:
                return str(error)
        return (
            read.alphabet,
            read.names,
            list(read),
            read.gaps_removed,
            [str(each.message) for each in caught],
        )

    def both_ways(text, threads=2, mask=False):
        (path := tmp_path / "genome.fa").write_bytes(text.encode())
        for least in (0, 10**30):
            monkeypatch.setattr(files, "LEAST_LARGE_FASTA", least)
            yield outcome(path, Request(threads=threads), mask)

    return both_ways


def test_random_files(taken, both_ways):
    rng = random.Random(0)
    for _ in range(40):
        lines = []
        for number in range(rng.randint(1, 5)):
            lines.append(rng.choice([f">s{number}", f"> s{number} >x", ">", ">s\t" + "ACGT" * 20]))
            lines += [
                "".join(rng.choices("ACGTacgtNRu", k=rng.choice([0, 5, 70]))) for _ in range(rng.randrange(3))
            ]
        text = rng.choice(["\n", "\r\n", "\r"]).join([*lines, "ACGT" * 9]) + rng.choice(["", "\n"])
        quick, usual = both_ways(text, rng.randint(1, 4), rng.random() < 0.3)
        assert quick == usual
    assert taken.count(True) > len(taken) / 2


@pytest.mark.parametrize(
    "odd", ["E", "-", " ", "1", ">", "\n;x", "\n>é\n", "\n>\0\n", "é", "\n@a", "*", "\n >b"]
)
def test_what_needs_a_closer_look_is_left_to_the_usual_reader(taken, both_ways, odd):
    quick, usual = both_ways(f">a\n{'ACGT' * 20}\nACGT{odd}ACGT\n")
    assert quick == usual
    assert taken and not any(taken)


def test_a_message_still_finds_its_line(taken, both_ways):
    quick, usual = both_ways(f">a\n{'MKVDRSHW' * 9}\n>b\n{'ACGT' * 6}\n")
    assert quick == usual
    assert all(taken) and "line 4" in quick[-1][0]


def test_it_counts_towards_the_limit(taken, load, monkeypatch):
    monkeypatch.setattr(files, "LEAST_LARGE_FASTA", 0)
    with pytest.raises(LimitError, match="in2"):
        load(">a\nACGT\n", ">b\nACGT\n", limits=Limits(max_input=15))
    assert taken == [True]
