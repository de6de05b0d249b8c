"""Find the gapped motifs that a set of sequences share, exactly, with finite automata."""
