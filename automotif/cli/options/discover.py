"""The options of `discover`."""

import argparse

from automotif.cli.options.shared import add_files, add_input, add_limit, add_output

SUMMARY = "find what stands out in molecules, logs or text, with no option needed"
USAGE = "FILE..."
EXAMPLES = """\
examples:
  the site that a set of promoters share:
    automotif discover crp.fa
  with logos, spacers and positions on a page:
    automotif discover peaks.fa --mask-lowercase --report peaks.html
  with the names of the known motifs that they resemble:
    automotif discover peaks.bed --genome genome.fa --width 100 --known known.jaspar
  what sets them apart from other sequences, as matrices:
    automotif discover bound.fa --control unbound.fa --format meme
  what happens in a log, in an order that chance would not give:
    automotif discover log.csv --column activity --group-by case --order-by time
  what marks the cases that failed:
    automotif discover log.xes --label outcome=failed
"""


def add_options(parser: argparse.ArgumentParser) -> None:
    add_limit(add_input(parser), "max_input")
    group = parser.add_argument_group("what to look for")
    add = group.add_argument
    add("--one-strand", action="store_true", help="default for DNA: both, unless one fits clearly better")
    add_files(group, "--control", "sequences to tell the input from")
    add("--known", metavar="MOTIFS|jaspar", help="name the known matrices that each finding resembles")
    add("--top", metavar="N", default="5", help="the most findings to give (default: 5)")
    add("--threads", metavar="N", help="default: all usable cores")
    add_output(parser).add_argument("--report", metavar="FILE.html", help="also write a page with logos")
    parser.set_defaults(both_strands=False, diagrams=None, absent_from=[])
