"""Counts the sites of a MEME file's matrices with lightmotif: python run_lightmotif.py MEME FASTA PVALUE."""

import sys

import lightmotif
from peer_inputs import log_odds, records

meme, fasta, pvalue = sys.argv[1:]
strands = []
for columns in log_odds(meme, float(pvalue)):
    matrix = lightmotif.ScoringMatrix(dict(zip("ACGT", map(list, zip(*columns, strict=True)), strict=True)))
    threshold = matrix.score(float(pvalue))
    strands += [(matrix, threshold), (matrix.reverse_complement(), threshold)]
count = 0
for striped in map(lightmotif.stripe, records(fasta)):
    for matrix, threshold in strands:
        count += sum(1 for _ in lightmotif.scan(matrix, striped, threshold=threshold))
print(count)
