"""What is done with a graph of motifs: selection, order, occurrences and significance."""
