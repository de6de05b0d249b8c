"""The peer for tokens: `run_prefixspan.py INPUT QUORUM OUTPUT` writes patterns as automotif does."""

import sys
from pathlib import Path

from prefixspan import PrefixSpan

if __name__ == "__main__":
    source, quorum, target = sys.argv[1:]
    miner = PrefixSpan([line.split() for line in Path(source).read_text().splitlines()])
    miner.minlen = 2
    rows = (f"{' * '.join(pattern)}\t{support}\n" for support, pattern in miner.frequent(int(quorum)))
    Path(target).write_text("".join(rows))
