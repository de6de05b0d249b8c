"""The peer for delays: `run_seq2pat.py INPUT LEAST MOST QUORUM OUTPUT` writes patterns as automotif does.

INPUT is JSON: a list of sequences of events, and a list of their times in whole seconds.
"""

import json
import sys
from pathlib import Path

from sequential.seq2pat import Attribute, Seq2Pat

if __name__ == "__main__":
    source, least, most, quorum, target = sys.argv[1:]
    events, times = json.loads(Path(source).read_text())
    miner = Seq2Pat(events, max_span=None)
    miner.add_constraint(int(least) <= Attribute(times).gap() <= int(most))
    rows = (f"{' * '.join(pattern)}\t{support}\n" for *pattern, support in miner.get_patterns(int(quorum)))
    Path(target).write_text("".join(rows))
