package returns

import (
	"time"

	"creditsheet/workbook/internal/analysis/movement"
	"creditsheet/workbook/internal/forms"
)

// readFlow reads the previous period for C 08.04 and EU CR8, and reports whether that period is fit to use or not needed.
func (p *preparer) readFlow() (ok bool) {
	r := p.run
	if !p.prepares(forms.COREP) && !p.prepares(forms.EUCR8) {
		return true
	}
	if r.HasPrevious() {
		p.movement, ok = movement.RWA.Get(r)
		if !ok {
			return false
		}
	}
	const remedy = "Name its file in the setting Previous file, or with --previous."
	at := r.Settings.Place(Wanted)
	switch {
	case p.movement == nil && p.prepares(forms.EUCR8):
		r.Log.Errorf(at, "EU CR8 needs the previous period. "+remedy)
		return false
	case p.movement == nil && p.layout.IRB:
		r.Log.Notef(at, "C 08.04 is left out, as it needs the previous quarter. "+remedy)
	}
	return true
}

// addFlow works out the flow statement, and shows the RWA flow that it rests on.
func (p *preparer) addFlow() error {
	if p.movement == nil {
		return nil
	}
	flow, err := p.movement.Returned()
	if err != nil {
		return err
	}
	if flow == (movement.Flow{}) && !p.layout.IRB {
		return nil // the bank has no IRB in either period
	}
	p.flow = new(forms.Flow(flow))
	if opening, closing, known := p.movement.Dates(); known && p.prepares(forms.COREP) && !isQuarterBefore(opening, closing) {
		p.run.Log.Warnf(p.run.Settings.Place(Wanted), "C 08.04 runs from the end of the previous quarter, but the previous period here is %s. For a filing, name the workbook of that quarter's end.",
			opening.Format(time.DateOnly))
	}
	return p.movement.Report()
}

// isQuarterBefore reports whether a day is in the last week of the quarter before another day's, as books may close on a working day.
func isQuarterBefore(opening, closing time.Time) bool {
	quarterStart := time.Date(closing.Year(), closing.Month()-(closing.Month()-1)%3, 1, 0, 0, 0, 0, time.UTC)
	return opening.Before(quarterStart) && !opening.Before(quarterStart.AddDate(0, 0, -7))
}
