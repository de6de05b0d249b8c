"""automotif against SMILE and prefixspan: whole processes, full output, answers compared.

    apt-get install mlv-smile && pip install prefixspan
    python benchmarks/peers.py [FOLDER] [--only WORD]

SMILE's package ships the B. subtilis promoters. FOLDER may hold human.fa, sign.txt and leviathan.txt.
"""

import argparse
import gzip
import re
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from measure import AUTOMOTIF, once, print_header, print_row, warm

SMILE = Path("/usr/lib/mlv-smile/bin/x-smile")
SMILE_FILES = Path("/usr/share/doc/mlv-smile")


@dataclass(frozen=True)
class Promoters:
    file: str
    blocks: int
    lengths: tuple[int, int]
    gap: tuple[int, int]
    percent: int
    mismatches: int = 0
    block_mismatches: int = 0
    peer = "SMILE"

    def options(self) -> str:
        text = "-p {} -q {} -m {} --gap {}:{}".format(*self.lengths, self.blocks, *self.gap)
        if self.mismatches:
            text += f" --mismatches {self.mismatches}"
        if self.block_mismatches < self.mismatches:
            text += f" --block-mismatches {self.block_mismatches}"
        return f"{text} --quorum {self.percent}%"

    def peer_command(self, source: Path, target: Path) -> list[object]:
        """The package's Perl wrapper fails on its own example, so this calls the program behind it."""
        box = [*self.lengths, self.block_mismatches]
        totals = [self.blocks * length for length in self.lengths]
        boxes = [*box, *self.gap] * (self.blocks - 1) + box
        files = [SMILE_FILES / "alphabet", source, target]
        return [SMILE, *files, self.percent, self.blocks, *totals, self.mismatches, *boxes, 0, 0]

    def peer_rows(self, text: str) -> list[str]:
        found = re.finditer(r"^([ACGT_]+) \S+ (\d+)", text, re.MULTILINE)
        return [f"{match[1].replace('_', '*')}\t{match[2]}" for match in found]


@dataclass(frozen=True)
class Tokens:
    file: str
    quorum: int
    peer = "prefixspan"

    def options(self) -> str:
        return f"--alphabet tokens -p 1 --quorum {self.quorum}"

    def peer_command(self, source: Path, target: Path) -> list[object]:
        return [
            sys.executable,
            Path(__file__).resolve().with_name("run_prefixspan.py"),
            source,
            self.quorum,
            target,
        ]

    def peer_rows(self, text: str) -> list[str]:
        return text.splitlines()


WORKLOADS: list[Promoters | Tokens] = [
    Promoters("subtilis.fa", 3, (3, 4), (0, 10), 10),
    Promoters("human.fa", 2, (5, 5), (1, 20), 2),
    Promoters("subtilis.fa", 2, (3, 6), (0, 20), 5),
    Tokens("sign.txt", 73),
    Tokens("leviathan.txt", 292),
    Promoters("subtilis.fa", 2, (6, 6), (17, 19), 4, 1, 1),
    Promoters("subtilis.fa", 2, (6, 6), (16, 18), 12, 2, 1),
    Promoters("subtilis.fa", 2, (6, 6), (16, 18), 20, 2, 2),
]


def compare(workload: Promoters | Tokens, source: Path, scratch: Path) -> bool:
    ours, theirs = scratch / "ours.tsv", scratch / "theirs.txt"
    (cost,) = warm([*AUTOMOTIF, "run", source, *workload.options().split(), "--format", "tsv", "-o", ours])
    peer = once(workload.peer_command(source, theirs))
    rows = sorted(ours.read_text().splitlines()[1:])
    agree = rows == sorted(workload.peer_rows(theirs.read_text()))
    print_row(
        f"`{workload.file} {workload.options()}`",
        f"{len(rows):,}" if agree else "THE ANSWERS DIFFER",
        f"{workload.peer} {peer.seconds:.1f} s",
        f"{cost.seconds:.2f} s",
        f"{peer.seconds / cost.seconds:.1f}",
        f"{cost.megabytes:.0f} MB",
    )
    return agree


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--only", default="", help="just the workloads whose command has this text")
    arguments = parser.parse_args()
    if not SMILE.exists():
        sys.exit(f"{SMILE} is missing: apt-get install mlv-smile")
    print_header("workload", "motifs", "peer", "automotif", "times faster", "peak memory")
    all_agree = True
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        (scratch / "subtilis.fa").write_bytes(gzip.decompress((SMILE_FILES / "fasta.gz").read_bytes()))
        for workload in WORKLOADS:
            if arguments.only not in f"{workload.file} {workload.options()}":
                continue
            sources = [folder.resolve() / workload.file for folder in (scratch, arguments.folder) if folder]
            if source := next(filter(Path.exists, sources), None):
                all_agree &= compare(workload, source, scratch)
            else:
                print_row(f"`{workload.file}`", "not run: no such file in FOLDER", *[""] * 4)
    sys.exit(not all_agree)


if __name__ == "__main__":
    main()
