"""Counts the sites of a MEME file's matrices with MOODS: python run_moods.py MEME FASTA PVALUE."""

import sys

import MOODS.scan
import MOODS.tools
from peer_inputs import log_odds, records

meme, fasta, pvalue = sys.argv[1:]
uniform = MOODS.tools.flat_bg(4)
matrices = [list(zip(*columns, strict=True)) for columns in log_odds(meme, float(pvalue))]
thresholds = [MOODS.tools.threshold_from_p(matrix, uniform, float(pvalue)) for matrix in matrices]
scanner = MOODS.scan.Scanner(7)
scanner.set_motifs([*matrices, *map(MOODS.tools.reverse_complement, matrices)], uniform, 2 * thresholds)
print(sum(len(sites) for sequence in records(fasta) for sites in scanner.scan(sequence)))
