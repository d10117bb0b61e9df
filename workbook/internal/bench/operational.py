"""VaR at 99.9% of a Poisson sum of lognormal(0, 2) losses, by a tilted FFT in plain numpy and scipy.

The grid is doubled until VaR and ES change by less than 0.05% and its step is that small too. Prints
the CPU seconds for all the frequencies in the arguments, and then each VaR.
"""
import sys
import time

import numpy as np
from scipy.special import ndtr, ndtri

LEVEL, SIGMA, ACCURACY = 0.999, 2.0, 5e-4
MEAN = np.exp(SIGMA**2 / 2)


def on_grid(frequency, span, n):
    step = span / n
    x = step * np.arange(1, n + 1)
    z = np.log(x) / SIGMA
    limited_mean = MEAN * ndtr(z - SIGMA) + x * ndtr(-z)
    above = np.diff(limited_mean, prepend=0) / step
    tilt = np.exp(-20 * np.arange(n) / n)
    severity = np.fft.rfft(-np.diff(above, prepend=1) * tilt)
    survival = 1 - np.cumsum((np.fft.irfft(np.exp(frequency * (severity - 1))) / tilt)[: n // 2])
    j = np.argmax(survival <= 1 - LEVEL)
    return np.array([j * step, j * step + (frequency * MEAN - step * survival[:j].sum()) / (1 - LEVEL)])


def tail(frequency):
    span = 2.5 * (np.exp(-SIGMA * ndtri((1 - LEVEL) / frequency)) + frequency * MEAN)
    n = 4096
    coarse = on_grid(frequency, span, n)
    while True:
        n *= 2
        fine = on_grid(frequency, span, n)
        if np.all(np.abs(fine - coarse) <= ACCURACY * fine) and span / n <= ACCURACY * fine[0]:
            return fine
        coarse = fine


frequencies = [float(argument) for argument in sys.argv[1:]]
start, calls = time.process_time(), 0
while time.process_time() - start < 0.5:
    tails = [tail(frequency) for frequency in frequencies]
    calls += 1
print((time.process_time() - start) / calls, *(value_at_risk for value_at_risk, _ in tails))
