"""Matrices scored straight from the definitions, and seeded random ones."""

import math
from itertools import product

import numpy as np

from automotif import Matrix

COMPLEMENTS = str.maketrans("ACGT", "TGCA")


def random_matrix(rng, letters="ACGT", *, most_columns=4, most_blocks=3, longest_spacer=4):
    def block():
        shares = rng.dirichlet([rng.choice([0.1, 0.5])] * len(letters), rng.integers(1, most_columns + 1))
        return rng.multinomial(rng.choice([4, 50]), shares)

    def spacer():
        return {int(gap): int(rng.integers(1, 4)) for gap in rng.integers(0, longest_spacer + 1, 3)}

    blocks = [block() for _ in range(rng.integers(1, most_blocks + 1))]
    background = rng.dirichlet([20] * len(letters)) if rng.random() < 0.5 else None
    return Matrix("random", letters, blocks, [spacer() for _ in blocks[1:]], background, rng.random() < 0.7)


class Plain:
    """Scores are in thousandths of a bit."""

    def __init__(self, matrix):
        self.matrix, size = matrix, len(matrix.letters)
        shares = [1 / size] * size if matrix.background is None else matrix.background.tolist()
        self.background = dict(zip(matrix.letters, shares, strict=True))
        self.blocks = [[self._column(counts) for counts in block.tolist()] for block in matrix.counts]
        self.layouts = sorted(product(*matrix.spacers), key=sum)
        self.widest = sum(map(len, self.blocks)) + sum(self.layouts[-1])

    def _column(self, counts):
        return {
            letter: round(1000 * math.log2((count + 0.1 * share) / (sum(counts) + 0.1) / share))
            for count, (letter, share) in zip(counts, self.background.items(), strict=True)
        }

    def placements(self, text, start=0):
        """Yield the score, the starts of the blocks, the end and the mismatches of each layout that fits."""
        for gaps in self.layouts:
            pairs = zip(self.matrix.spacers, gaps, strict=True)
            score = sum(round(1000 * math.log2(each[gap] / sum(each.values()))) for each, gap in pairs)
            at, starts, mismatches = start, [], 0
            for block, gap in zip(self.blocks, [*gaps, 0], strict=True):
                starts.append(at)
                for column in block:
                    points = column.get(text[at : at + 1], -math.inf)
                    score, at, mismatches = (
                        score + points,
                        at + 1,
                        mismatches + (points < max(column.values())),
                    )
                at += gap
            if score > -math.inf:
                yield score, starts, at, mismatches

    def pvalues(self):
        """Return the p-value of each score that occurs, by going through every text."""
        mass = {}
        for letters in product(self.background, repeat=self.widest):
            score = max(self.placements("".join(letters)))[0]
            mass[score] = mass.get(score, 0) + math.prod(map(self.background.get, letters))
        scores = sorted(mass, reverse=True)
        return dict(zip(scores, np.cumsum([mass[score] for score in scores]).tolist(), strict=True))

    def sites(self, text, least):
        """Return each site as its left end, end, strand, starts, mismatches and score."""
        found, size = {}, len(text)
        for strand in "+-"[: 1 + self.matrix.both_strands]:
            read = text if strand == "+" else text.translate(COMPLEMENTS)[::-1]
            for start in range(size):
                best = max(self.placements(read, start), key=lambda each: each[0], default=[-math.inf])
                if best[0] >= least:
                    score, starts, end, mismatches = best
                    extent = (start, end) if strand == "+" else (size - end, size - start)
                    if strand == "-":
                        starts = [size - at - len(each) for at, each in zip(starts, self.blocks, strict=True)]
                    if extent not in found or score > found[extent][-1]:
                        found[extent] = (*extent, strand, tuple(starts), mismatches, score)
        return sorted(found.values())
