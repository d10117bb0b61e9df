package rating

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"creditsheet/calc/internal/stream"
	"creditsheet/internal/approx"
)

func TestEachRuleCountsItsEvents(t *testing.T) {
	const a, b, d, nr = 0, 1, 2, Withdrawn
	h, err := NewHistory([]Event{
		{0, 1, a}, {0, 0, b}, // out of order
		{1, 0, a}, {1, 1, d}, {1, 1, b}, {1, 2, nr}, {1, 3, b}, // the default holds, NR ends nothing, and it is rated again
		{2, 0, a}, {2, 1, a}, {2, 2, nr}, {2, 3, b}, {2, 3.5, nr}, {2, 3.75, d},
		{3, -1, a}, {3, 5, d},
	}, HistoryOptions{Ratings: 2, End: 4})
	if err != nil {
		t.Fatal(err)
	}
	want := [ruleCount]Tally{OutOfOrder: {1, 1}, Superseded: {1, 4}, Repeated: {1, 8}, Withdrawal: {2, 9}, AfterWithdrawal: {1, 10},
		AfterDefault: {1, 6}, DefaultOfWithdrawn: {1, 12}, NothingToEnd: {1, 5}, OutsideWindow: {2, 13}}
	if h.tallies != want {
		t.Errorf("got %v, want %v", h.tallies, want)
	}
	if got := h.Durations(); !slices.Equal(got.Years, []float64{10, 2.5}) || !slices.Equal(slices.Concat(got.Moves...), []float64{0, 0, 1, 1, 0, 0}) {
		t.Errorf("%+v", got)
	}
}

func drawHistory(t *rapid.T) *History {
	events := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) Event {
		return Event{rapid.IntRange(0, 7).Draw(t, "obligor"), float64(rapid.IntRange(-2, 14).Draw(t, "quarter")) / 4, rapid.IntRange(Withdrawn, 3).Draw(t, "state")}
	}), 15, 60).Draw(t, "events")
	h, err := NewHistory(events, HistoryOptions{Ratings: 3, End: 3})
	if err != nil {
		t.Fatal(err)
	}
	return h
}

func stateAt(h *History, obligor int, time float64) int {
	state := Withdrawn
	for _, e := range h.events {
		if e.Obligor == obligor && e.Time <= time {
			state = e.State
		}
	}
	return state
}

func TestTheEstimatorsAgreeWithAWalkThroughEveryQuarter(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		h := drawHistory(t)
		cohort := newRows(3)
		years := make([]float64, 3)
		product := mat.NewDiagDense(4, []float64{1, 1, 1, 1})
		p := mat.DenseCopyOf(product)
		for time := 0.0; time < 3; time += 0.25 {
			moves := mat.NewDense(4, 4, nil)
			atRisk := make([]float64, 4)
			for obligor := range 8 {
				from, to := stateAt(h, obligor, time), stateAt(h, obligor, time+0.25)
				if !h.rated(from) {
					continue
				}
				years[from] += 0.25
				atRisk[from]++
				if to != Withdrawn {
					moves.Set(from, to, moves.At(from, to)+1)
					moves.Set(from, from, moves.At(from, from)-1)
				}
				for u := 0.5; u <= 1 && to != 3; u += 0.25 {
					to = stateAt(h, obligor, time+u)
				}
				if time == math.Trunc(time) && to != Withdrawn {
					cohort[from][to]++
				}
			}
			moves.Apply(func(i, j int, n float64) float64 { return product.At(i, j) + n/max(atRisk[i], 1) }, moves)
			p.Mul(p, moves)
		}
		gotCohort := h.Cohort([]float64{0, 1, 2, 3})
		gotProduct, _ := h.Timeline().AalenJohansen(t.Context(), []float64{0, 3})
		if !slices.Equal(h.Durations().Years, years) || !slices.Equal(gotProduct.Exposure, years) {
			t.Fatalf("years %v and %v, want %v", h.Durations().Years, gotProduct.Exposure, years)
		}
		for i := range 3 {
			for j := range 4 {
				if !approx.Equal(gotCohort.Probability[i][j]*gotCohort.Exposure[i], cohort[i][j], 1e-12) || years[i] > 0 && !approx.Equal(gotProduct.Probability[i][j], p.At(i, j), 1e-12) {
					t.Fatalf("cohort %v, want counts %v; product %v, want %v", gotCohort, cohort, gotProduct, p)
				}
			}
		}
	})
}

// simulate follows obligors for two years under a fixed generator, withdrawing them at a rate.
func simulate(seed uint64, obligors int, withdrawal float64) *History {
	rates := [][]float64{{withdrawal, 0, 0.4, 0.05}, {withdrawal, 0.3, 0, 0.3}} // to Withdrawn, and to each state
	random := stream.New(seed)
	var events []Event
	for obligor := range obligors {
		for e := (Event{obligor, 0, obligor % 2}); e.Time < 2; {
			events = append(events, e)
			if e.State == Withdrawn || e.State == 2 {
				break
			}
			wait := math.Inf(1)
			row := rates[e.State]
			for k, rate := range row {
				if w := random.ExpFloat64() / rate; w < wait {
					wait = w
					e.State = k - 1
				}
			}
			e.Time += wait
		}
	}
	h, _ := NewHistory(events, HistoryOptions{Ratings: 2, End: 2})
	return h
}

func TestWithoutCensoringAalenJohansenIsTheCohort(t *testing.T) {
	h := simulate(1, 300, 0)
	h.events = slices.DeleteFunc(h.events, func(e Event) bool { return e.Obligor%2 == 1 }) // one starting state
	cohort := h.Cohort([]float64{0, 2})
	product, _ := h.Timeline().AalenJohansen(t.Context(), []float64{0, 2})
	for j := range 3 {
		if !approx.Equal(product.Probability[0][j], cohort.Probability[0][j], 1e-13) || !approx.Equal(product.StdError[0][j], cohort.StdError[0][j], 1e-13) {
			t.Errorf("%+v, want %+v", product, cohort)
		}
	}
}

func TestEstimatesScatterAboutTheTruthAsTheirErrorsSay(t *testing.T) {
	const samples = 200
	truth := Generator{mat.NewDense(3, 3, []float64{-0.45, 0.4, 0.05, 0.3, -0.6, 0.3, 0, 0, 0})}.Matrix(1)
	var scores [2][3][]float64
	for seed := range uint64(samples) {
		h := simulate(seed, 600, 0.2)
		product, _ := h.Timeline().AalenJohansen(t.Context(), []float64{0, 1, 2})
		for k, e := range []Estimate{h.Durations().OneYear(), product} {
			for j := range 3 {
				scores[k][j] = append(scores[k][j], (e.Probability[0][j]-truth.At(0, j))/e.StdError[0][j])
			}
		}
	}
	for k := range scores {
		for j, z := range scores[k] {
			if mean, sd := stat.MeanStdDev(z, nil); !approx.Equal(mean, 0, 4/math.Sqrt(samples)) || !approx.Equal(sd, 1, 4/math.Sqrt(2*samples)) {
				t.Errorf("estimator %d, state %d: scores of %v ± %v", k, j, mean, sd)
			}
		}
	}
}

func TestPublishedIntervals(t *testing.T) {
	p := 81.0 / 263 // Newcombe (1998), Table I
	low, high := Estimate{[][]float64{{p}}, [][]float64{{math.Sqrt(p * (1 - p) / 263)}}, []float64{300}}.Interval(0, 0, 0.95)
	_, none := Estimate{[][]float64{{0}}, [][]float64{{0}}, []float64{20}}.Interval(0, 0, 0.95)
	fewest, most := Durations{[][]float64{{0, 10}}, []float64{1}}.Interval(0, 1, 0.95)
	for _, c := range [][2]float64{{low, 0.2553}, {high, 0.3662}, {none, 0.1611}, {fewest, 4.7954}, {most, 18.3904}} {
		if !approx.Equal(c[0], c[1], 5e-5) {
			t.Errorf("got %v, want %v", c[0], c[1])
		}
	}
}

func TestAChainsOwnPDsImplyItself(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := drawMatrix(t)
		pds := make([]float64, m.States()-1)
		for i := range pds {
			pds[i] = float64(rapid.IntRange(1, 400).Draw(t, "PD")) / 2000
		}
		want := m.withPDs(pds)
		targets := make([][]float64, 3)
		for year := range targets {
			for i := range pds {
				targets[year] = append(targets[year], want.Power(year+1).PD(i))
			}
		}
		years, err := m.Implied(t.Context(), targets)
		if err != nil || !mat.EqualApprox(years[2].Forward.p, want.p, 1e-8) || !mat.EqualApprox(years[2].Cumulative.p, want.Power(3).p, 1e-8) {
			t.Fatalf("%v, want %v: %v", years[2].Forward.p, want.p, err)
		}
	})
}
