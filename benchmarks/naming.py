"""`discover --known` against the Tomtom of memelite, with JASPAR's core as the known motifs.

    python benchmarks/naming.py [--queries 200]

It needs the extra `jaspar` and memelite, which first compiles for a minute or two. A query is a matrix of
JASPAR, counted again from 30 sites that are drawn from it. A decoy is a query whose columns are shuffled,
or also the letters of each column.
"""

import argparse

import numpy as np
from measure import print_header, print_row
from memelite import tomtom

import automotif
from automotif.discovery.resemblance import GREATEST_EVALUE, KnownMotifs, columns_of

SITES = 30
LEAST_WIDTH = 8


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--queries", type=int, default=200)
    count, rng = parser.parse_args().queries, np.random.default_rng(0)
    matrices = automotif.read_motifs("jaspar")
    known, targets = KnownMotifs(matrices, both_strands=True), list(map(columns_of, matrices))
    wide = [number for number, each in enumerate(targets) if len(each) >= LEAST_WIDTH]
    sources = rng.choice(wide, count, replace=False)
    drawn = [rng.multinomial(SITES, targets[source]) / SITES for source in sources]
    kinds = {
        "drawn from a known matrix": drawn,
        "columns shuffled": [rng.permutation(each) for each in drawn],
        "letters shuffled too": [rng.permuted(rng.permutation(each), axis=1) for each in drawn],
    }
    print_header(
        "queries", "named", "by memelite", "source first", "by memelite", "same first", "correlation"
    )
    for kind, queries in kinds.items():
        ours = np.array([known.compare(query)[0] for query in queries])
        theirs = (
            len(targets) * tomtom([each.T for each in queries], [each.T for each in targets], n_jobs=1)[0]
        )
        both = (ours, np.asarray(theirs))
        named = [(each.min(axis=1) <= GREATEST_EVALUE).sum() for each in both]
        first = [(each[np.arange(count), sources] == each.min(axis=1)).sum() for each in both]
        same = (both[1][np.arange(count), ours.argmin(axis=1)] == both[1].min(axis=1)).sum()
        # memelite's smallest p-values are lost to rounding.
        logs = [np.log(np.maximum(each, 1e-9)).ravel() for each in both]
        print_row(kind, *named, *first, same, f"{np.corrcoef(logs)[0, 1]:.4f}")


if __name__ == "__main__":
    main()
