"""JASPAR's core collection, from the database that pyjaspar carries."""

from contextlib import closing
from itertools import groupby
from operator import itemgetter

import numpy as np

from automotif.model.alphabet import DNA_LETTERS
from automotif.model.errors import InputError
from automotif.model.matrix import Matrix

_LATEST_VERSIONS = """
    SELECT name, val
    FROM (
        SELECT ID, BASE_ID || '.' || max(VERSION) || ' ' || NAME AS name
        FROM MATRIX WHERE COLLECTION = 'CORE' GROUP BY BASE_ID
    ) JOIN MATRIX_DATA USING (ID)
    ORDER BY name, col, row
"""
"""This gives the matrices of pyjaspar's `fetch_motifs`, which takes 8 s to fetch their annotations too."""


def jaspar_core() -> list[Matrix]:
    """Return the latest version of each matrix in the latest release."""
    try:
        from pyjaspar import jaspardb
    except ImportError:
        raise InputError(
            'JASPAR needs an extra: in the automotif folder, run pip install ".[jaspar]"'
        ) from None
    with closing(jaspardb().conn) as database:
        return [
            Matrix(name, DNA_LETTERS, [np.reshape([count for _, count in rows], (-1, len(DNA_LETTERS)))])
            for name, rows in groupby(database.execute(_LATEST_VERSIONS), itemgetter(0))
        ]
