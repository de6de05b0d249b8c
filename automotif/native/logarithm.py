"""A logarithm for kernels. `math.log` calls the C library, which keeps a loop from using vectors."""

import math

import numpy as np

_FRACTION_BITS = 52
_ROOT_OF_A_HALF = int(np.float64(math.sqrt(0.5)).view(np.int64))
_LOG_2 = math.log(2)


def vector_log(value: float) -> float:
    """Return the natural logarithm of a positive, normal float, to about thirteen decimals.

    The float's exponent is split off so that the rest is near 1, where the series of artanh soon converges.
    """
    bits = np.float64(value).view(np.int64)
    exponent = bits - _ROOT_OF_A_HALF >> _FRACTION_BITS
    rest = np.int64(bits - (exponent << _FRACTION_BITS)).view(np.float64)
    ratio = (rest - 1) / (rest + 1)
    square = ratio * ratio
    series = 1 / 9 + square * (1 / 11 + square * (1 / 13 + square * (1 / 15)))
    series = 1 + square * (1 / 3 + square * (1 / 5 + square * (1 / 7 + square * series)))
    return float(exponent * _LOG_2 + 2 * ratio * series)
