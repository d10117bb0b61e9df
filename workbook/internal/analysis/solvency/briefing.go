package solvency

import (
	"fmt"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/spelling"
)

// What the Summary says of the whole bank.

func (t totalRisk) brief(r *analysis.Run) {
	const table = "Capital summary"
	remark := "Credit, operational and market risk together"
	if t.floored > t.rwa {
		remark += ", of which the output floor adds " + report.Amount(t.floored-t.rwa)
		r.Find(report.OnRWA, table, "The output floor binds: it raises total RWA by %s, to %s.", report.Amount(t.floored-t.rwa), report.Amount(t.floored))
	}
	r.KeyFigure(report.OnRWA, table, "Total RWA", report.InMoney.Of(t.floored), remark)
}

func (s *standing) brief(r *analysis.Run) {
	const table = "Capital ratios"
	surplus := func(ratio namedRatio) float64 { return (ratio.Value - ratio.WithBuffers) * ratio.base }
	ratios := s.named()
	tightest := ratios[0]
	for _, ratio := range ratios {
		if surplus(ratio) < surplus(tightest) {
			tightest = ratio
		}
		if ratio.name != "Tier 1 ratio" || !ratio.MeetsBuffers() {
			r.KeyFigure(report.OnCapitalRatio, table, ratio.name, report.InPercent.Of(ratio.Value),
				fmt.Sprintf("Required: %s with buffers, and %s at the least", percent(ratio.WithBuffers), percent(ratio.Minimum)))
		}
	}
	switch cet1 := ratios[0]; {
	case !tightest.MeetsBuffers():
		r.FindBreach(report.OnCapitalRatio, table, "The %s of %s is below the %s that is required with buffers. The bank is short of %s of capital.",
			tightest.name, percent(tightest.Value), percent(tightest.WithBuffers), report.Amount(-surplus(tightest)))
	default:
		r.Find(report.OnCapitalRatio, table, "The CET1 ratio is %s, against %s required with buffers. Every ratio is met, and the tightest leaves %s to spare.",
			percent(cet1.Value), percent(cet1.WithBuffers), report.Amount(surplus(tightest)))
	}
}

func (l *largeExposures) brief(r *analysis.Run) {
	const table = "Large exposures"
	breaches := l.breaches()
	remark := "No group of clients is above its limit"
	if len(breaches) > 0 {
		first := breaches[0]
		remark = fmt.Sprintf("The largest is %s, at %s against a limit of %s", first.name, report.Amount(first.Amount()), report.Amount(first.limit))
		r.FindBreach(report.OnBreaches, table, "The limit on large exposures is breached by %s of clients. %s.", spelling.Counted(len(breaches), "group"), remark)
	}
	r.KeyFigure(report.OnBreaches, table, "Breaches of the large exposure limit", report.InCounts.Of(float64(len(breaches))), remark)
}
