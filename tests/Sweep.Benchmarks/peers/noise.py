"""The workloads with noise in parallel Numba, with the same methods as Sweep's.

python3 noise.py WORKLOAD POINTS REPLICATES prints the mean of the final state, then the seconds that the
work took, without imports and compilation.
"""

import sys
import time

import numpy as np
from numba import njit, prange

STEPS = 1000
compiled = njit(parallel=True, fastmath=True, error_model="numpy")


@compiled
def ricker(rates: np.ndarray) -> float:
    total = 0.0
    for run in prange(len(rates)):
        n = 0.5
        for _ in range(STEPS):
            n *= np.exp(rates[run] * (1 - n) + 0.2 * np.random.standard_normal())
        total += n
    return total / len(rates)


@compiled
def logistic(sigmas: np.ndarray) -> float:
    h, root, total = 0.01, 0.1, 0.0
    for run in prange(len(sigmas)):
        n, sigma = 0.5, sigmas[run]
        for _ in range(STEPS):
            z = np.random.standard_normal()
            drift = n * (1 - n)
            kicked = n + sigma * n * (root * z + 0.5 * sigma * h * (z * z - 1))
            predicted = max(kicked + h * drift, 0.0)
            n = max(kicked + 0.5 * h * (drift + predicted * (1 - predicted)), 0.0)
        total += n
    return total / len(sigmas)


if __name__ == "__main__":
    work, low, high = (logistic, 0.1, 0.5) if sys.argv[1] == "sde" else (ricker, 0.5, 2.5)
    values = np.repeat(np.linspace(low, high, int(sys.argv[2])), int(sys.argv[3]))
    work(values[:1].copy())
    start = time.perf_counter()
    mean = work(values)
    print(f"{mean:.12g} {time.perf_counter() - start:.3f}")
