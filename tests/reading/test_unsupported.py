"""What holds no whole sequences is refused by name, and what only resembles it is read."""

import warnings

import pytest

from automotif.model.errors import AutomotifWarning, InputError
from automotif.reading.control import point_out_unlike_control
from tests.reading.savings import SAVINGS

pytestmark = pytest.mark.filterwarnings("error")

BED = "BED file.*--genome"
REGIONS = "list of regions.*--genome"
SPADE = "1 10 2 C D\n1 15 3 A B C\n2 15 1 A\n2 20 1 E\n"
MAF = "a score=10\ns one.chr1 100 4 + 5000 ACGT\ns two.chr4 220 3 - 7000 AC-T\n"
REFUSALS = {
    "bed of Ensembl": ("1\t1200\t1400\n2\t880\t1100\nX\t40\t260\n", BED),
    "bed of numbers only": ("1\t10\t20\n", BED),
    "bed with spaces": ("1 1200 1400\n2 880 1100\n", BED),
    "bed of contigs": ("tig7\t10\t20\ntig9\t5\t8\n", BED),
    "bed with a track": ('browser position chr1:1-9\ntrack name="a b"\nchr1 10 20\n', BED),
    "bed with a header": ("chrom\tstart\tend\n1\t10\t20\n", BED),
    "bed whose names are motifs": (
        "# sites\ngal1\t10\t18\tACGTTGCA\t0\t+\ngal2\t3\t11\tACGTTGCA\t0\t-\n",
        BED,
    ),
    "narrowPeak": ("NC_000913.3\t10\t20\tpeak 1\t5\t.\t1.5\t-1\t-1\t4\n", BED),
    "bedGraph": ("2L\t0\t10\t0.5\n2L\t10\t20\t1.5\n", BED),
    "regions": ("chr1:100-300\nchr2:100-300\n", REGIONS),
    "regions of a browser": ("position\nchrX:1,200-1,400\n", REGIONS),
    "regions with strands": ("chr1:100-300(+)\nchr1:5..90:-\nchr2:1-9 +\n", REGIONS),
    "regions of Ensembl": ("1:1200-1400:-1\nKI270728.1:40-260:1\n", REGIONS),
    "spade": (SPADE, "SPADE file.*--group-by 1"),
    "spade with a header": ("sequenceID eventID SIZE items\n" + SPADE, "SPADE file"),
    "spade with tabs": ("1\t1\t1\t7\n1\t2\t1\t8\n2\t1\t1\t7\n", "SPADE file"),
    "gtf": ('1\thavana\tgene\t11\t99\t.\t+\t.\tgene_id "a";\n', "GFF or GTF.*getfasta"),
    "sam without a header": ("r1\t0\tchr1\t7\t60\t8M\t*\t0\t0\tACGTTGCA\tIIIIIIII\n", "SAM.*samtools"),
    "wiggle": ("fixedStep chrom=1 start=1 step=1\n1\n2\n", "wiggle"),
    "maf": ("##maf version=1\n\n" + MAF, "MAF"),
    "maf without a header": (MAF, "MAF"),
    "maf under a track": ("track name=x\n##maf version=1\n" + MAF, "MAF"),
    "spmf utilities": ("1[5] -1 2[3] -1 -2 SUtility:8\n", r"line 1: .*SPMF.*utilities, such as '1\[5\]'"),
    "spmf utilities in sets": ("1[5] 2[3] -1 -2\n", "SPMF.*utilities"),
    "spmf times": ("@ITEM=1=tea\n<0> 1 -1 <1> 2 -1 -2\n", "line 2: .*SPMF.*time stamps, such as '<0>'"),
    "spmf values": ("1(2) -1 2(5) -1 -2\n", "SPMF.*values"),
    "spmf dimensions": ("1 * -3 2 -1 3 -1 -2\n1 2 -3 2 -1 -2\n", "SPMF.*dimensions"),
    "spmf results": ("1 -1 2 -1 #SUP: 3\n", "SPMF.*mined patterns"),
    "spmf itemsets": ("1 2 -1 3 -1 -2\n", "itemset.*SPMF.*join"),
    "spmf transactions": ("@CONVERTED_FROM_TEXT\n@ITEM=1=tea\n1 2\n1 3\n", "SPMF file of itemsets"),
    "spmf transactions with utilities": ("3 5 1:9:1 3 5\n3:2:2\n", "SPMF file of itemsets with utilities"),
    "spmf episodes": ("1|1\n1 2|3\n", "SPMF file of itemsets with time stamps"),
}


@pytest.mark.parametrize("case", REFUSALS)
def test_refused_by_name_unless_read_as_text(load, case):
    text, message = REFUSALS[case]
    for saving in ("clean", "crlf", "no final newline"):
        with pytest.raises(InputError, match=message):
            load(SAVINGS[saving](text))
    with warnings.catch_warnings(action="ignore", category=AutomotifWarning):
        assert list(load(text, alphabet="text")) == list(filter(None, text.split("\n")))


@pytest.mark.parametrize(
    "text",
    [
        "1\t1200\t1400\n2\t880\t1100\n",
        "10307 10311 12487\n",
        "2 3\n1 2 3\n4 5 6\n",
        "2 3\na b c\nA B C D\n",
        "9:00 9:30\n",
    ],
)
def test_tokens_that_resemble_a_format_are_tokens(load, text):
    assert list(load(text, alphabet="tokens")) == [tuple(line.split()) for line in text.splitlines()]


def test_bed_is_no_tokens_if_it_has_chromosomes(load):
    with pytest.raises(InputError, match=BED):
        load("chr1\t10\t20\n", alphabet="tokens")


def test_spade_as_tokens_gets_a_warning(load):
    with pytest.warns(AutomotifWarning, match="looks like a SPADE file"):
        assert load(SPADE, alphabet="tokens")[2] == ("2", "15", "1", "A")


NAMED = (
    "@CONVERTED_FROM_TEXT\n@ITEM=1=green tea\n@ITEM=2=a=b\n@ITEM=9=unused\n@ITEM=-1=|\n1 -1 2 -1 3 -1 -2\n"
)


def test_spmf_items_keep_their_numbers_and_know_their_names(load):
    sequences = load(NAMED)
    assert list(sequences) == [("1", "2", "3")]
    assert sequences.alphabet.named(sequences[0]) == ("green tea", "a=b", "3")
    assert sequences.alphabet.tokens_by_name == {"green tea": "1", "a=b": "2"}


def test_a_name_that_could_mean_two_items_gets_its_number(load):
    sequences = load("@ITEM=1=tea\n@ITEM=2=tea\n@ITEM=3=4\n1 -1 2 -1 3 -1 4 -1 -2\n")
    assert sequences.alphabet.named(sequences[0]) == ("tea#1", "tea#2", "4#3", "4")


def test_files_must_number_their_items_alike(load):
    other = NAMED.replace("green tea", "milk")
    with pytest.raises(InputError, match="in2 calls item '1' 'milk'"):
        load(NAMED, other)
    with pytest.warns(AutomotifWarning, match="same numbers to other items"):
        point_out_unlike_control(load(NAMED), load(other))
