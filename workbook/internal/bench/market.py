"""The baselines of market.go, in plain numpy and scipy.

    market.py garch FILE      prints the CPU seconds of one fit to the first column, and its Alpha
    market.py backtest FILE   prints the CPU seconds of the rolling backtest, and each method's violations at 99%

FILE holds a row for each day with the log changes of three indices and two currencies.
"""
import sys
import time

import numpy as np
from scipy import optimize, signal, special, stats

WINDOW, REFIT, WEIGHT, TAIL = 1000, 25, 0.04, 100
LEVELS = np.array([0.95, 0.99])


def variances(x, mu, omega, alpha, beta):
    """Gives each day's variance, and then that of the next day."""
    squares = (x - mu) ** 2
    start = squares.mean()
    return signal.lfilter([1], [1, -beta], omega + alpha * np.append(start, squares), zi=[beta * start])[0]


def fit_garch(x, student=False):
    mean, sd = x.mean(), x.std()
    z = (x - mean) / sd

    def minus_log_likelihood(p):
        h = variances(z, *p[:4])[:-1]
        q = (z - p[0]) ** 2 / h
        if not student:
            return (np.log(2 * np.pi * h) + q).mean() / 2
        nu = p[4]
        constant = special.gammaln(nu / 2) - special.gammaln((nu + 1) / 2) + np.log(np.pi * (nu - 2)) / 2
        return constant + (np.log(h) + (nu + 1) * np.log1p(q / (nu - 2))).mean() / 2

    start = [0, 0.03, 0.1, 0.87] + [7] * student
    bounds = [(-10, 10), (1e-8, 100), (0, 1), (0, 1)] + [(2.05, 200)] * student
    stationary = {"type": "ineq", "fun": lambda p: 0.9999 - p[2] - p[3]}
    p = optimize.minimize(minus_log_likelihood, start, method="SLSQP", bounds=bounds, constraints=stationary, tol=1e-10).x
    return [mean + sd * p[0], sd * sd * p[1], *p[2:]]


def filtered(x, p):
    """Gives the residuals and the next volatility."""
    volatility = np.sqrt(variances(x, *p[:4]))
    return (x - p[0]) / volatility[:-1], volatility[-1]


def of_sample(x):
    largest = np.sort(x)[::-1]
    var = largest[(len(x) * (1 - LEVELS) + 1e-9).astype(int)]
    return np.array([var, var + np.maximum(x[:, None] - var, 0).mean(axis=0) / (1 - LEVELS)])


def of_extremes(x, k=TAIL):
    largest = np.sort(x)[::-1]
    threshold, y = largest[k], largest[:k] - largest[k]

    def profile(theta):
        shape = np.log1p(theta * y).mean()
        return np.log(shape / theta) + shape

    theta = optimize.minimize_scalar(profile, bounds=(-0.999 / y.max(), 5 / y.mean()), method="bounded", options={"xatol": 1e-8}).x
    shape = np.log1p(theta * y).mean()
    var = threshold + (((1 - LEVELS) * len(x) / k) ** -shape - 1) / theta
    return np.array([var, (var + shape / theta - shape * threshold) / (1 - shape)])


def of_student(nu):
    t = stats.t.ppf(LEVELS, nu)
    return np.sqrt((nu - 2) / nu) * np.array([t, stats.t.pdf(t, nu) / (1 - LEVELS) * (nu + t * t) / (nu - 1)])


NORMAL = np.array([stats.norm.ppf(LEVELS), stats.norm.pdf(stats.norm.ppf(LEVELS)) / (1 - LEVELS)])


def loss_of(x):
    return -(30 * np.expm1(x[0]) + 40 * np.expm1(x[1] + x[3]) + 30 * np.expm1(x[2] + x[4]))


def backtest(x):
    losses, linear = loss_of(x), -np.array([30, 40, 30, 40, 30]) @ x
    violations = np.zeros(7, int)
    for day in range(WINDOW, len(losses)):
        window = slice(day - WINDOW, day)
        loss = losses[window]
        if (day - WINDOW) % REFIT == 0:
            normal, student = fit_garch(loss), fit_garch(loss, True)
            factors = [fit_garch(series[window]) for series in x]
            student_measures = of_student(student[4])
        residuals, volatility = filtered(loss, normal)
        rescaled = []
        for series, p in zip(x, factors):
            z, next_volatility = filtered(series[window], p)
            rescaled.append(p[0] + next_volatility * z)
        revalued = loss_of(rescaled)
        forecasts = np.array([
            np.sqrt(variances(linear[window], 0, 0, WEIGHT, 1 - WEIGHT)[-1]) * NORMAL,
            of_sample(loss),
            normal[0] + volatility * NORMAL,
            student[0] + filtered(loss, student)[1] * student_measures,
            normal[0] + volatility * of_extremes(residuals),
            of_sample(revalued),
            of_extremes(revalued),
        ])
        violations += losses[day] > forecasts[:, 0, -1]
    return violations


if __name__ == "__main__":
    changes = np.ascontiguousarray(np.loadtxt(sys.argv[2]).T)
    began = time.process_time()
    if sys.argv[1] == "garch":
        fits = [fit_garch(changes[0][:2000]) for _ in range(50)]
        print((time.process_time() - began) / len(fits), fits[0][2])
    else:
        counts = backtest(changes)
        print(time.process_time() - began, *counts)
