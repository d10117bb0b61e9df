package portfolio

import "math"

// doubt says why the tail at the highest level cannot be trusted, or gives "".
func (r *run) doubt(result *Result) string {
	top := result.Tails[len(result.Tails)-1]
	// An error matters if it is a hundredth of what ES adds to the expected loss.
	material := math.Abs(top.ES.Value-result.Expected.Value) / 100
	const leastEffective = 8
	switch {
	case r.unseenShortfall(result) > max(material, 2*top.ES.StdError):
		return "no scenario shows the default of some very large obligors"
	case top.ES.StdError > material && result.sample.effectiveBeyond(top.VaR.Value) < leastEffective:
		return "a handful of scenarios carry nearly all the weight beyond VaR"
	case r.proposal.incomplete:
		return "more sectors can cause a loss in the tail by themselves than importance sampling can aim at"
	case r.split.forced:
		return "a pool has too few defaults to be taken as granular, and too many members to be drawn by name"
	}
	return ""
}

// effectiveBeyond is the effective number of scenarios (Kish 1965) behind the mean excess over a loss.
func (s *sample) effectiveBeyond(threshold float64) float64 {
	var sum, squares float64
	for i, loss := range s.from(s.bin(threshold)) {
		excess := s.weight(i) * max(loss-threshold, 0)
		sum += excess
		squares += excess * excess
	}
	return sum * sum / squares
}

// unseenShortfall is about what ES lacks for the obligors whose default would be a greater loss than any scenario has.
func (r *run) unseenShortfall(result *Result) float64 {
	top := result.Tails[len(result.Tails)-1]
	shortfall := 0.0
	for obligor, o := range r.given.Obligors {
		// Each facility defaults with all whose PDs are higher.
		loss := result.sample.lowest
		excess := 0.0
		for _, i := range r.given.facilitiesOf(obligor) {
			f := &r.given.Facilities[i]
			if f.PD == 1 {
				continue
			}
			own := f.EAD * f.LGD
			if f.Migration != nil {
				states := len(f.Migration.Losses)
				own = f.Migration.Losses[states-1] - f.Migration.Losses[states-1-f.Migration.home()]
			}
			loss += own / o.members()
			if loss > result.sample.highest+1e-9*math.Abs(loss) {
				shortfall += o.members() * f.PD * (loss - top.VaR.Value - excess)
				excess = loss - top.VaR.Value
			}
		}
	}
	return shortfall / (1 - top.Level)
}
