"""Lifetime ECL in monthly steps, vectorised. Prints the CPU seconds of the calculation, and the total.

The arguments are a CSV file of facilities (rating, EAD, life, EIR, repayment, LGD), and JSON for the
matrix and the scenarios. Facilities share survival curves by rating, and go in blocks of like life.
"""
import json, sys, time
import numpy as np
from scipy.special import ndtr, ndtri

book = np.loadtxt(sys.argv[1], delimiter=",")
spec = json.loads(sys.argv[2])
matrix, r = np.array(spec["Matrix"]), spec["Correlation"]


def survival(path, years):
    """By rating and month."""
    cumulated = np.clip(np.cumsum(matrix[:, ::-1], axis=1), 0, 1)
    cumulated[:, -1] = 1
    state, logs = np.eye(len(matrix)), [np.zeros(len(matrix))]
    for y in range(years):
        z, s = (path[y]["Factor"], path[y]["Explained"]) if y < len(path) else (0, 0)
        shifted = ndtr((ndtri(cumulated) + np.sqrt(r) * z) / np.sqrt(1 - r * s))
        state = state @ np.diff(shifted, axis=1, prepend=0)[:, :0:-1]
        logs.append(np.log(state.sum(axis=1)))
    months = np.arange(12 * years + 1) / 12
    return np.exp([np.interp(months, np.arange(years + 1), row) for row in np.array(logs).T])


def ecl():
    years = int(np.ceil(book[:, 2].max()))
    defaults = [(s["Weight"], -np.diff(survival(s["Years"], years), axis=1)) for s in spec["Scenarios"]]
    twelve_month, lifetime = np.zeros(len(book)), np.zeros(len(book))
    for block in np.array_split(np.argsort(book[:, 2]), max(len(book) // 500, 1)):
        rating, ead, life, eir, kind, lgd = book[block].T[:, :, None]
        start = np.arange(round(12 * life.max())) / 12
        force = np.log1p(eir)
        discount = np.exp(-force * (start + 1 / 12))
        annuity = np.expm1(force * (start - life)) / np.expm1(-force * life)
        balance = np.where(kind == 0, 1, np.where(kind == 1, 1 - start / life, annuity))
        loss = ead * lgd * balance * discount * (start < life - 1e-9)
        for weight, pd in defaults:
            expected = pd[rating[:, 0].astype(int), : len(start)] * loss
            twelve_month[block] += weight * expected[:, :12].sum(axis=1)
            lifetime[block] += weight * expected.sum(axis=1)
    return lifetime.sum()


times = []
for _ in range(3):
    began = time.process_time()
    total = ecl()
    times.append(time.process_time() - began)
print(sorted(times)[1], repr(float(total)))
