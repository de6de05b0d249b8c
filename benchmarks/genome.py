"""Times `automotif.read` on peaks in a random genome, beside `bedtools getfasta`: whole processes.

    python benchmarks/genome.py [--bases N] [--peaks N]

The genome has lines of 60 bases. It is read plain and as BGZF, first without an index and then with one.
"""

import argparse
import os
import random
import shutil
import sys
import tempfile
from pathlib import Path

from Bio import bgzf
from measure import once, print_header, print_row, warm

READ = "import automotif, sys; automotif.read(sys.argv[1], genome=sys.argv[2])"
CHROMOSOMES = 20
PEAK_SIZE = 500
LINES_AT_ONCE = 10_000


def write_genome(path: Path, size: int, rng: random.Random) -> None:
    to_dna = bytes(b"ACGT"[value % 4] for value in range(256))
    with path.open("wb") as stream:
        for number in range(CHROMOSOMES):
            stream.write(b">chr%d\n" % number)
            for start in range(0, size, 60 * LINES_AT_ONCE):
                bases = rng.randbytes(min(size - start, 60 * LINES_AT_ONCE)).translate(to_dna)
                stream.writelines(bases[at : at + 60] + b"\n" for at in range(0, len(bases), 60))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bases", type=int, default=10**9)
    parser.add_argument("--peaks", type=int, default=50_000)
    options, rng = parser.parse_args(), random.Random(0)
    size = options.bases // CHROMOSOMES
    print_header("reader", "first run", "once indexed")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["NUMBA_CACHE_DIR"] = folder
        plain, packed, peaks = (Path(folder, name) for name in ("genome.fa", "genome.fa.gz", "peaks.bed"))
        write_genome(plain, size, rng)
        with plain.open("rb") as source, bgzf.BgzfWriter(packed, compresslevel=1) as target:
            shutil.copyfileobj(source, target)
        with peaks.open("w") as stream:
            for _ in range(options.peaks):
                chromosome, start = rng.randrange(CHROMOSOMES), rng.randrange(size - PEAK_SIZE)
                stream.write(f"chr{chromosome}\t{start}\t{start + PEAK_SIZE}\t.\t0\t{rng.choice('+-')}\n")
        commands = {
            title: [sys.executable, "-c", READ, peaks, genome]
            for title, genome in {"automotif": plain, "automotif, from BGZF": packed}.items()
        } | {"`bedtools getfasta`": ["bedtools", "getfasta", "-s", "-fi", plain, "-bed", peaks]}
        firsts = list(map(once, commands.values()))
        for title, *costs in zip(commands, firsts, warm(*commands.values(), repeats=3), strict=True):
            print_row(title, *(f"{cost.seconds:.2f} s, {cost.megabytes:.0f} MB" for cost in costs))


if __name__ == "__main__":
    main()
