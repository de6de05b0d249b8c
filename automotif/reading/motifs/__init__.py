"""Files of motifs: matrices, findings and named patterns. `files.py` tells which format a file has.

Biopython's readers do not serve here. That of MEME rounds shares to whole sites and takes no protein, those
of JASPAR and TRANSFAC drop a matrix that is cut short in silence, and none says on which line it fails.
"""
