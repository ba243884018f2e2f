"""A natural logarithm that the compiler can vectorise, which it cannot do with the C library's."""

import math

import numpy as np

from lagb._compile import inline_kernel

_ONE = np.float64(1).view(np.uint64)
_ROOT_HALF = np.float64(math.sqrt(0.5)).view(np.uint64)
_TWO_TO_52 = np.float64(2.0**52).view(np.uint64)
_SHIFT = np.uint64(52)
_FRACTION = np.uint64(2**52 - 1)


@inline_kernel
def log(x: float) -> float:
    """ln x, to within 4 units in the last place, for a finite x above 1e-307."""
    # x = 2^exponent m with m in [1/√2, √2), and ln m = 2 artanh s.
    bits = np.float64(x).view(np.uint64) + (_ONE - _ROOT_HALF)
    exponent = np.uint64(bits >> _SHIFT | _TWO_TO_52).view(np.float64) - (2.0**52 + 1023.0)
    m = np.uint64((bits & _FRACTION) + _ROOT_HALF).view(np.float64)
    s = (m - 1.0) / (m + 1.0)
    z = s * s
    w = z * z
    even = 2 / 3 + w * (2 / 7 + w * (2 / 11 + w * (2 / 15 + w * (2 / 19))))
    odd = 2 / 5 + w * (2 / 9 + w * (2 / 13 + w * (2 / 17)))
    return float(exponent * math.log(2.0) + s * (2.0 + z * even + w * odd))
