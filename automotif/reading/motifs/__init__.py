"""Files of motifs: matrices, findings and named patterns. `files.py` tells which format a file has."""
