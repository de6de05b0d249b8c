"""The vocabulary of the package: sequences, queries, gap rules, motif graphs and errors."""
