"""Places on a genome are read as its slices, and BED output leads back to the genome."""

import gzip
import os
import pickle
import random
import shutil
import subprocess
from pathlib import Path

import pytest
from Bio import bgzf

from automotif import AutomotifWarning, InputError, LimitError, Limits, read, scan
from tests.brute_force import reverse_complement
from tests.command import command

_rng = random.Random(1)
GENOME = {name: "".join(_rng.choices("ACGT", k=size)) for name, size in (("chr1", 3000), ("chr2", 80_000))}


def fasta(genome, width=60, end="\n"):
    return "".join(
        f">{name} a remark{end}" + "".join(text[at : at + width] + end for at in range(0, len(text), width))
        for name, text in genome.items()
    ).encode()


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """A working folder with the genome. Indexes are kept in a dictionary, which is returned."""
    monkeypatch.chdir(tmp_path)
    Path("g.fa").write_bytes(fasta(GENOME))
    kept = {}
    monkeypatch.setattr(
        "automotif.reading.genome.cache", type("Cache", (), {"fetch": kept.get, "store": kept.__setitem__})
    )
    return kept


def places(text, genome="g.fa", **options):
    Path("peaks").write_text(text)
    return read("peaks", genome=genome, **options)


@pytest.mark.parametrize("form", ["plain", "windows", "one line", "bgzip"])
def test_random_places_are_slices_on_their_strand(form):
    name = "g.fa.gz" if form == "bgzip" else "g.fa"
    with (bgzf.BgzfWriter if form == "bgzip" else open)(name, "wb") as stream:
        stream.write(fasta(GENOME, 10**6 if form == "one line" else 7, "\r\n" if form == "windows" else "\n"))
    rng, rows = random.Random(2), [("chr1", 0, 3000, "+"), ("chr2", 79_990, 80_000, "-")]
    for chrom in rng.choices(list(GENOME), k=300):
        start = rng.randrange(len(GENOME[chrom]) - 30)
        rows.append((chrom, start, start + rng.randint(1, 30), rng.choice("+-.")))
    bed = "".join(f"{chrom}\t{start}\t{stop}\tx\t0\t{strand}\n" for chrom, start, stop, strand in rows)
    expected = [
        (reverse_complement if row[3] == "-" else str)(GENOME[row[0]][row[1] : row[2]]) for row in rows
    ]
    # The second time, the index is that of the first.
    assert list(places(bed, name)) == list(places(bed, name)) == expected


@pytest.mark.parametrize(
    "text",
    [
        "chr1\t100\t300\n",
        "track name=peaks\nbrowser position chr1:1-9\n# remark\n\nchr1 100 300 peak\n",
        '"chrom","start","end"\r\n"chr1",100,300\r\n',
        "chr1:101-300\n",
        "region\nchr1:101..300(+)\n",
        "chr1:101-300\t5\t7\n",
    ],
)
def test_spellings_of_one_place(text):
    sequences = places(text)
    assert (sequences.names, list(sequences)) == (("chr1:101-300",), [GENOME["chr1"][100:300]])


def test_names_read_back_as_places():
    sequences = places("chr2\t1000\t2000\t.\t0\t-\n")
    assert sequences.names == ("chr2:1001-2000(-)",)
    assert list(places(sequences.names[0])) == list(places("chr2:1,001-2,000:-")) == list(sequences)


@pytest.mark.parametrize(
    ("rest", "start"),
    [
        ("", 195),
        ("\tp\t0\t.\t5.0\t-1\t3.0\t20", 115),
        ("\tp\t0\t.\t5.0\t-1\t3.0\t-1", 195),
        ("\tp\t0\t+\t100\t300\t0\t2\t5,5\t0,195", 195),
    ],
    ids=["middle", "summit", "no summit", "BED12"],
)
def test_width(rest, start):
    assert list(places(f"chr1\t100\t300{rest}\n", width=11)) == [GENOME["chr1"][start : start + 11]]


def test_width_stops_at_the_ends_of_a_chromosome():
    with pytest.warns(AutomotifWarning, match=r"line 1: --width reaches past .*\(2 in all"):
        sequences = places("chr1\t0\t10\nchr1\t2990\t3000\n", width=100)
    assert list(sequences) == [GENOME["chr1"][:55], GENOME["chr1"][2945:]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("chr1\t1\t9\n1\t1\t9\n", "peaks, line 2: g.fa has no sequence '1', but it has 'chr1'"),
        ("chrX\t1\t9\n", "no sequence 'chrX'; its names are 'chr1', 'chr2'"),
        ("chr1\t2990\t3001\n", "line 1: the place ends at 3,001, past the end of 'chr1', which has 3,000"),
        ("chr1\t9\t1\n", "ends before it starts"),
        ("chr1:0-9\n", "count from 1"),
        ("chr1\t1\t9\nchr1\t-1\t9\n", "line 2: .* is no place"),
        ("chr1\t1e+02\t200\tregion_1\n", "line 1: .* is no place"),
        ("chr,start,end,strand\nchr1,1,9,-\n", "strand in column 6"),
        ("ACGT\n", "line 1: 'ACGT' is no place"),
        ("chr\tstart\tend\tlength\tabs_summit\nchr1\t1\t9\t9\t5\n", "MACS"),
        ("chr1\t1\t9\tp\t0\t.\t5\t5\t5\t500\n", "summit in column 10"),
        ("", "peaks is empty: it has no places"),
        ("track name=none\n", "peaks is empty: it has no places"),
    ],
)
def test_bad_places(text, message):
    with pytest.raises(InputError, match=message):
        places(text, width=4)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("bad.fa", b"", "--genome bad.fa is empty"),
        ("bad.fa", b"chr1\t1\t9\n", "is not FASTA"),
        ("bad.fa.gz", gzip.compress(b">chr1\nACGT\n"), "unpack it, or compress it with bgzip"),
        ("bad.fa.gz", b">chr1\nACGT\n", "ends in .gz"),
        ("bad.fa", b">chr1\nACGT\nAC\nACGT\nA\n", "cannot be indexed.*line 3"),
        ("bad.fa", b">chr1\nACGT\n>chr1\nACGT\n", "cannot be indexed.*chr1"),
        ("bad.fa", None, "cannot read --genome bad.fa"),
    ],
    ids=range(7),
)
def test_bad_genomes(name, content, message):
    if content is not None:
        Path(name).write_bytes(content)
    with pytest.raises(InputError, match=message):
        places("chr1\t0\t2\n", name)


def test_nothing_is_written_beside_the_genome_and_only_a_fresh_index_is_used(folder):
    Path("g.fa.fai").write_text("chr1\t30\t0\t60\t61\n")
    with pytest.raises(InputError, match=r"the \.fai beside it"):
        places("chr1\t0\t9\n")
    assert not folder
    os.utime("g.fa.fai", (0, 0))
    assert list(places("chr1\t0\t9\n")) == [GENOME["chr1"][:9]]
    assert len(folder) == 1
    assert sorted(path.name for path in Path().iterdir()) == ["g.fa", "g.fa.fai", "peaks"]
    assert Path("g.fa.fai").stat().st_mtime == 0


def test_the_limit_counts_the_slices_and_not_the_genome():
    assert len(places("chr2\t0\t500\n", limits=Limits(max_input=1000))) == 1
    with pytest.raises(LimitError):
        places("chr2\t0\t5000\n", limits=Limits(max_input=1000))


def test_regions_follow_their_sequences():
    Path("more").write_text("chr2\t5\t5\nchr2\t7\t9\n")
    places("chr1\t1\t9\n")
    with pytest.warns(AutomotifWarning, match="skipped 1 empty"):
        regions = pickle.loads(pickle.dumps(read("peaks", "more", genome="g.fa")[1:])).regions
    assert (regions.chromosomes[regions.chromosome[0]], regions.start.tolist()) == ("chr2", [7])


def test_options_that_do_not_fit():
    places("chr1\t1\t90\n")
    for line, message in {
        "peaks": "--genome",
        "peaks --width 5": "needs --genome",
        "peaks --genome g.fa --width 0": "--width must be 1 or more",
        "peaks --genome g.fa --column 1": "cannot go with --column",
        "peaks g.fa --genome g.fa": "g.fa holds sequences",
        "peaks --genome g.fa -o g.fa": "input",
    }.items():
        outcome = command(f"run -p 3 -m 1 {line}")
        assert (outcome.status, message in outcome.err) == (2, True), outcome.err
    assert "--genome has no effect" in command("scan ACGT g.fa --genome g.fa").err


def test_a_control_is_places_or_sequences():
    Path("other.bed").write_text("chr2\t0\t100\nchr2\t100\t200\n")
    Path("other.fa").write_bytes(fasta({"a": GENOME["chr2"][:100], "b": GENOME["chr2"][100:200]}))
    places("chr1\t0\t100\nchr1\t100\t200\n")
    outcomes = [command(f"run peaks --genome g.fa -p 3 -m 1 --control other.{end}") for end in ("bed", "fa")]
    assert outcomes[0].out == outcomes[1].out != ""


@pytest.mark.skipif(shutil.which("bedtools") is None, reason="needs bedtools")
@pytest.mark.parametrize(
    "line",
    [
        "run peaks -p 3 -q 6 -m 1:2 --gap 2:5 --both-strands --sort length --top 40",
        "scan 'TTGACA*{2:5}GCATC' peaks --both-strands --all-sites",
        "discover peaks --top 1",
    ],
)
def test_bedtools_finds_the_motif_at_each_line_of_bed(line):
    rng, text, rows = random.Random(3), GENOME["chr2"][:3000], []
    for start in range(0, 3000, 100):
        site = rng.choice([str, reverse_complement])("TTGACA" + text[start : start + 3] + "GCATC")
        at = start + rng.randrange(20, 60)
        text = text[:at] + site + text[at + len(site) :]
        rows.append(f"chr2\t{start}\t{start + 100}\t.\t0\t{rng.choice('+-')}\n")
    Path("g.fa").write_bytes(fasta(GENOME | {"chr2": text}))
    Path("peaks").write_text("".join(rows))
    assert command(f"{line} --genome g.fa --width 90 --format bed -o sites.bed").status == 0
    getfasta = "bedtools getfasta -fi g.fa -bed sites.bed -split -s -nameOnly -tab"
    found = subprocess.run(getfasta.split(), capture_output=True, text=True, check=True).stdout.splitlines()
    assert len(found) >= 30
    assert {row.split("\t")[0][-2] for row in found} == {"+", "-"}
    for name, letters in (row.split("\t") for row in found):
        assert scan(
            name[:-3].replace("*{2:5}", "").replace("*{3}", "").replace("*", ""), [letters], alphabet="dna"
        ).support
