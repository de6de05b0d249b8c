"""The definitions, applied by exhaustion. It imports nothing from the package on purpose.

A motif here is `(blocks, gaps)`, where `gaps` is None unless the motif is rigid.
"""

from itertools import pairwise, product

COMPLEMENT = str.maketrans("ACGT", "TGCA")


def reverse_complement(text):
    return text.translate(COMPLEMENT)[::-1]


def flipped(motif):
    blocks, gaps = motif
    return tuple(map(reverse_complement, blocks[::-1])), gaps and gaps[::-1]


def nth(option, index):
    """The entry for one block or gap. Past the end of a list there is none."""
    if not isinstance(option, list):
        return option
    return option[index] if index < len(option) else None


def within(value, bounds):
    if bounds is None:
        return False
    low, high = bounds if isinstance(bounds, tuple) else (bounds, bounds)
    return low <= value and (high is None or value <= high)


class BruteForce:
    """Takes the keywords of `find`, with lists for per-block values and tuples for ranges."""

    def __init__(self, strings, *, symbols=None, times=None, **options):
        self.times = times
        self.strings = strings
        self.symbols = symbols or sorted(set("".join(strings)))
        self.options = options
        self.p = options["p"]
        self.q = options.get("q", self.p)
        self.m = options.get("m", (2, None))
        self.gap = options.get("gap", (0, None))
        self.quorum = options.get("quorum", len(strings))
        self.errors = options.get("mismatches", 10**9 if "block_mismatches" in options else 0)
        self.block_errors = options.get("block_mismatches", self.errors)

    def extended(self, placements, text, block, index, number=0):
        """Each placement `(starts, gaps, end, errors)` of a prefix, followed by one more block."""
        for start in range(len(text) - len(block) + 1):
            wrong = sum(a != b for a, b in zip(block, text[start:], strict=False))
            if wrong > self.block_errors:
                continue
            for starts, gaps, end, errors in placements:
                gaps = (*gaps, start - end) if index else ()
                if index and not within(gaps[-1], nth(self.gap, index - 1)):
                    continue
                if (
                    index
                    and self.times
                    and not within(
                        self.times[number][start] - self.times[number][end - 1], self.options["delay"]
                    )
                ):
                    continue
                if errors + wrong <= self.errors and sum(gaps) <= self.options.get("total_gap", 10**9):
                    yield (*starts, start), gaps, start + len(block), errors + wrong

    def strands(self):
        for number, text in enumerate(self.strings):
            yield number, "+", text
            if self.options.get("both_strands"):
                yield number, "-", reverse_complement(text)

    def allowed(self, gaps):
        return "gap_rule" not in self.options or self.options["gap_rule"].allows(gaps)

    def frequent(self):
        """Every motif that reaches the quorum, with its support."""
        result = {}
        most = self.m[1] if isinstance(self.m, tuple) else self.m
        stack = [((), {strand: [((), (), 0, 0)] for strand in self.strands()})]
        while stack:
            prefix, placed = stack.pop()
            index = len(prefix)
            if index == most:
                continue
            for length in range(nth(self.p, index), nth(self.q, index) + 1):
                for block in map("".join, product(self.symbols, repeat=length)):
                    now = {
                        key: list(self.extended(old, key[2], block, index, key[0]))
                        for key, old in placed.items()
                    }
                    if len({key[0] for key, found in now.items() if found}) >= self.quorum:
                        stack.append(((*prefix, block), now))
                        if within(index + 1, self.m):
                            result.update(self.supports((*prefix, block), now))
        return result

    def supports(self, blocks, placed):
        holders = {}
        for (number, _, _), placements in placed.items():
            for _, gaps, _, _ in placements:
                if self.allowed(gaps):
                    holders.setdefault(gaps if self.options.get("rigid") else None, set()).add(number)
        return {(blocks, gaps): len(found) for gaps, found in holders.items() if len(found) >= self.quorum}

    def shrunk(self, motif):
        """Every motif of which this one is a super-pattern."""
        blocks, gaps = motif
        starts = [sum(map(len, blocks[:i])) + sum((gaps or ())[:i]) for i in range(len(blocks))]
        placed = list(zip(starts, blocks, strict=True))
        for i, (start, block) in enumerate(placed):
            replacements = [[(start + 1, block[1:])], [(start, block[:-1])], []]
            for cut in range(1, len(block)):
                for resume in range(cut, len(block)):
                    if within(resume - cut, nth(self.gap, i)):
                        replacements.append([(start, block[:cut]), (start + resume, block[resume:])])
            for replacement in replacements:
                rest = placed[:i] + replacement + placed[i + 1 :]
                spaces = tuple(b - a - len(word) for (a, word), (b, _) in pairwise(rest))
                yield tuple(word for _, word in rest), None if gaps is None else spaces

    def result(self):
        found = self.frequent()
        if self.options.get("maximal") or self.options.get("closed"):
            beaten = {
                smaller
                for motif, support in found.items()
                for smaller in self.shrunk(motif)
                if self.options.get("maximal") or found.get(smaller) == support
            }
            found = {motif: support for motif, support in found.items() if motif not in beaten}
        if self.options.get("both_strands"):
            found = {
                m: support for m, support in found.items() if not (flipped(m) in found and flipped(m) < m)
            }
        return found

    def shown(self, motif):
        """`(sequence, starts, strand, mismatches)` of the shown occurrence in each supporting sequence."""
        blocks, rigid_gaps = motif
        best = {}
        for number, strand, text in self.strands():
            placements = [((), (), 0, 0)]
            for index, block in enumerate(blocks):
                placements = list(self.extended(placements, text, block, index, number))
            for starts, gaps, _, errors in placements:
                if self.allowed(gaps) and rigid_gaps in (None, gaps):
                    if strand == "-":
                        starts = tuple(len(text) - s - len(b) for s, b in zip(starts, blocks, strict=True))
                    key = (errors, sum(gaps), min(starts), strand, sorted(starts), starts)
                    best[number] = min(best.get(number, key), key)
        return [(number, key[5], key[3], key[0]) for number, key in sorted(best.items())]
