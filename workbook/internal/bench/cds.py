"""The baseline of cds.go. Prints curves per CPU second, and the last curve's ten-year survival."""
import time

import QuantLib as ql

today = ql.Date(15, 11, 2024)
ql.Settings.instance().evaluationDate = today
dates = [today + ql.Period(m, ql.Months) for m in (0, 1, 3, 6, 12, 24, 36, 60, 84, 120, 180, 360)]
rates = (0, 0.0462, 0.0455, 0.0444, 0.0429, 0.0412, 0.0405, 0.0398, 0.0397, 0.0399, 0.0404, 0.038)
factors = [ql.InterestRate(r, ql.Actual365Fixed(), ql.Continuous, ql.Annual).discountFactor(today, d) for d, r in zip(dates, rates)]
discount = ql.YieldTermStructureHandle(ql.DiscountCurve(dates, factors, ql.Actual365Fixed()))

curves = 100
start = time.process_time()
for i in range(curves):
    helpers = [
        ql.SpreadCdsHelper(
            spread * 1e-4 * (1 + 2 * i / (curves - 1)), ql.Period(months, ql.Months), 1, ql.WeekendsOnly(), ql.Quarterly,
            ql.Following, ql.DateGeneration.CDS2015, ql.Actual360(), 0.4, discount, True, True, ql.Date(),
            ql.Actual360(True), True, ql.CreditDefaultSwap.ISDA)
        for months, spread in zip((6, 12, 24, 36, 60, 84, 120), (18, 24, 37, 51, 82, 106, 127))
    ]
    survival = ql.PiecewiseFlatHazardRate(today, helpers, ql.Actual365Fixed()).survivalProbability(10.0)
print(curves / (time.process_time() - start), survival)
