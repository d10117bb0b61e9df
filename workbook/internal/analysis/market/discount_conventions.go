package market

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"creditsheet/calc/curve"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

var dayCounts = schema.Enum[curve.DayCount]{
	schema.Is(curve.Actual360, "Actual/360", "Act/360", "A360"),
	schema.Is(curve.Actual365, "Actual/365", "Act/365", "Act/365F", "Actual/365 Fixed", "A365"),
	schema.Is(curve.Thirty360, "30/360", "bond basis"),
}

var currencies = map[string]curve.Conventions{
	"USD": {Deposit: curve.Actual360, OIS: curve.Actual360, Swap: curve.Thirty360, SwapFrequency: 2},
	"EUR": {Deposit: curve.Actual360, OIS: curve.Actual360, Swap: curve.Thirty360, SwapFrequency: 1},
	"CHF": {Deposit: curve.Actual360, OIS: curve.Actual360, Swap: curve.Thirty360, SwapFrequency: 1},
	"JPY": {Deposit: curve.Actual360, OIS: curve.Actual365, Swap: curve.Actual365, SwapFrequency: 2},
	"GBP": {Deposit: curve.Actual365, OIS: curve.Actual365, Swap: curve.Actual365, SwapFrequency: 2},
	"CAD": {Deposit: curve.Actual365, OIS: curve.Actual365, Swap: curve.Actual365, SwapFrequency: 2},
	"AUD": {Deposit: curve.Actual365, OIS: curve.Actual365, Swap: curve.Actual365, SwapFrequency: 2},
}

// readConventions reads only the settings that the instruments need.
func readConventions(r *analysis.Run, t *sheets.Table, hasSwaps, hasOthers bool) curve.Conventions {
	if !hasSwaps && !hasOthers {
		return currencies["USD"]
	}
	c, known := currencies[strings.ToUpper(r.Settings.Text(analysis.Currency))]
	if !known {
		c = currencies["USD"]
	}
	assumed := false
	dayCount := func(setting *schema.Column, usual curve.DayCount) curve.DayCount {
		if name := r.Settings.Text(setting); name != "" {
			return dayCounts.Value(name)
		}
		assumed = true
		return usual
	}
	var parts []string
	if hasOthers {
		c.Deposit = dayCount(depositDayCount, c.Deposit)
		c.OIS = dayCount(depositDayCount, c.OIS)
		parts = append(parts, "deposits "+dayCounts.Name(c.Deposit), "OIS annual "+dayCounts.Name(c.OIS))
	}
	if hasSwaps {
		c.Swap = dayCount(swapDayCount, c.Swap)
		c.SwapFrequency = cmp.Or(PerYear(r.Settings.Text(swapFrequency)), c.SwapFrequency)
		assumed = assumed || r.Settings.Blank(swapFrequency)
		i := slices.IndexFunc(Frequencies, func(o schema.Option) bool { return PerYear(o.Name) == c.SwapFrequency })
		parts = append(parts, "swaps "+Frequencies[i].Name+" "+dayCounts.Name(c.Swap))
	}
	if assumed && !known {
		r.Log.Warnf(t.Header(curveType), "The settings name no Currency whose conventions are known, so the curve uses USD "+
			"conventions where none are set: %s. Set Currency to %s; or set Swap frequency, Swap day count and Deposit day count.",
			strings.Join(parts, ", "), spelling.JoinWords(slices.Sorted(maps.Keys(currencies)), "or"))
	}
	r.Record("Curve conventions", strings.Join(parts, ", "), "the settings above")
	return c
}
