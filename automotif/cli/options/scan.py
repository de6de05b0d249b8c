"""The options of `scan`."""

import argparse

from automotif.cli.options.shared import add_input, add_limit, add_matching, add_output

SUMMARY = "show where a known motif, pattern or matrix occurs"
USAGE = "{MOTIF | --motifs MOTIFS} FILE..."
EXAMPLES = """\
examples:
  where the CRP site stands, with up to two mismatches:
    automotif scan 'TGTGA*TCACA' crp.fa --gap 6 --mismatches 2
  a rigid motif on both strands, for a genome browser:
    automotif scan 'CGG*{11}CCG' promoters.fa --both-strands --format bed
  every TATA box, in IUPAC codes:
    automotif scan TATAWAWR promoters.fa --all-sites
  every zinc finger, as PROSITE writes it:
    automotif scan 'C-x(2,4)-C-x(3)-[LIVMFYWC]-x(8)-H-x(3,5)-H' proteins.faa --all-sites
  every N-glycosylation site, as ELM writes it:
    automotif scan 'N[^P][ST]' proteins.faa --all-sites
  every site of each matrix in a file, or of each finding of discover:
    automotif scan --motifs known.jaspar genome.fa --pvalue 1e-5 --format bed
"""


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "motif",
        metavar="MOTIF",
        nargs="?",
        help="as run prints it, and in DNA, RNA and protein also with IUPAC codes, [AT] and *{16:18}, "
        "or as PROSITE or ELM writes it; quote it for the shell",
    )
    add_limit(add_input(parser), "max_input")
    add_matching(parser, "insist that the motif gives its gaps, as in CGG*{11}CCG")
    add = parser.add_argument_group("matrices, findings and named patterns").add_argument
    add(
        "--motifs",
        metavar="MOTIFS",
        help="instead of MOTIF: MEME, JASPAR, TRANSFAC, HOMER, the JSON Lines of discover, "
        "patterns as FASTA or as name, tab, pattern; or the word jaspar",
    )
    add("--pvalue", metavar="P", help="default: 1e-4, and for a finding its own threshold")
    add("--background", choices=["uniform", "input"], help="default: that of MOTIFS, else uniform")
    add("--one-strand", action="store_true", help="default for DNA: both, unless the matrix has one")
    output = add_output(parser)
    output.add_argument("--all-sites", action="store_true", help="every site, not one a sequence")
    output.add_argument("--positions", action="store_true", help="always on in scan")
    parser.add_argument_group("resources").add_argument(
        "--threads", metavar="N", help="default: all usable cores"
    )
    parser.set_defaults(positions=True, control=[], absent_from=[], report=None, diagrams=None)
