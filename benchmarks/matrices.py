"""`scan --motifs` against MOODS and lightmotif, each as a whole process on one thread.

    python benchmarks/matrices.py MATRICES.meme [--megabases 100] [--pvalues 1e-4 1e-5] [--repeats 2]

It makes its own seeded DNA, and needs MOODS-python and lightmotif. automotif writes BED, and the peers only
count. They count a site twice where both strands pass, and round scores in other ways. The benchmark ends if
a count differs by more than that explains.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

from measure import AUTOMOTIF, Cost, print_header, print_row, random_fasta, warm

PEERS = ("moods", "lightmotif")
RECORD_LENGTH = 10**6
TOLERANCE = 0.2


def shown(cost: Cost) -> str:
    return f"{cost.processor_seconds:.2f} s, {cost.megabytes:.0f} MB"


def compare(meme: Path, fasta: Path, pvalue: str, repeats: int) -> None:
    bed = fasta.with_suffix(".bed")
    options = ["--pvalue", pvalue, "--threads", "1", "--format", "bed", "-o", bed]
    peers = [
        [sys.executable, Path(__file__).resolve().with_name(f"run_{peer}.py"), meme, fasta, pvalue]
        for peer in PEERS
    ]
    own, *theirs = warm([*AUTOMOTIF, "scan", "--motifs", meme, fasta, *options], *peers, repeats=repeats)
    with bed.open("rb") as lines:
        sites = sum(1 for _ in lines)
    cells = []
    for name, command, cost in zip(PEERS, peers, theirs, strict=True):
        count = int(subprocess.run(command, capture_output=True, check=True).stdout)
        if abs(count - sites) > TOLERANCE * sites:
            sys.exit(f"{name} counts {count:,} sites, and automotif {sites:,}")
        cells += [f"{count:,}", shown(cost), f"{cost.processor_seconds / own.processor_seconds:.1f}"]
    print_row(pvalue, f"{sites:,}", shown(own), *cells)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("meme", type=Path)
    parser.add_argument("--megabases", type=int, default=100)
    parser.add_argument("--pvalues", nargs="+", default=["1e-4", "1e-5"])
    parser.add_argument("--repeats", type=int, default=2)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        fasta = random_fasta(Path(folder) / "random.fa", options.megabases, RECORD_LENGTH)
        print_header(
            "p-value", "sites", "automotif", "sites", "MOODS", "ratio", "sites", "lightmotif", "ratio"
        )
        for pvalue in options.pvalues:
            compare(options.meme.resolve(), fasta, pvalue, options.repeats)


if __name__ == "__main__":
    main()
