"""The hot loops. Each runs as plain Python on small inputs and is compiled by numba for large ones."""
