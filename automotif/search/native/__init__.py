"""Turns the kernels into machine code with numba, keeps that on disk, and calls it."""
