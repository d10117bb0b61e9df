package portfolio

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/analysis/ratings"
	"creditsheet/workbook/internal/grade"
	"creditsheet/workbook/internal/schema/spelling"
)

// rung is a grade or a notch of a ladder.
type rung struct {
	label            string
	oneYear, horizon float64 // its PDs
	state            int     // of the transition matrix, if the ladder comes from that
}

// ladder is the steps along which Notches moves a facility, best first: the agencies' 21 notches, or the bank's own grades.
type ladder struct {
	rungs  []rung
	places []int // by facility; negative if it has no grade

	worstHeld grade.Notch // the worst notch that has a PD, if only the book gives PDs to notches; else 0
}

// newLadder takes the grades of the PD scale or of the transition matrix, which migration mode always takes.
// With neither it takes the book's ratings, in the order of their mean PDs.
func (s *stress) newLadder() *ladder {
	var grades []rung
	if !s.isMigration() {
		grades = s.scaleGrades()
	}
	if len(grades) < 2 {
		grades = s.matrixGrades()
	}
	isListed := len(grades) > 0
	if !isListed {
		grades = s.bookGrades()
	}
	scale := grade.Scale(spelling.Each(grades, func(g rung) string { return g.label }))
	// A scale of A, B and C is a bank's own.
	isAgency := len(scale) > 1 && scale.IsAgency() && slices.ContainsFunc(scale, func(label string) bool { return len(label) > 1 })
	l := &ladder{rungs: grades}
	if isAgency {
		l.rungs = byNotch(grades, scale, isListed)
	}
	if isAgency && !isListed {
		l.worstHeld = worstNotch(scale)
	}
	if !isAgency && !isListed {
		l.rungs = withNumberedGaps(grades)
		scale = spelling.Each(l.rungs, func(g rung) string { return g.label })
	}
	if isAgency || s.Has(book.PDScale) || len(l.rungs) > len(grades) {
		s.correctedStress("moved a rating by whole grades of the transition matrix or of the book, however many notches those span")
	}
	byRating := make([]int, len(s.ratings.labels))
	for k, label := range s.ratings.labels {
		place, _, found := scale.Find(label)
		notch, _, isNotch := grade.Parse(label)
		if isAgency {
			place = int(notch) - 1
			found = isNotch
		}
		byRating[k] = place
		if !found {
			byRating[k] = -1
		}
	}
	for _, k := range s.ratings.parts {
		l.places = append(l.places, byRating[k])
	}
	return l
}

func (s *stress) scaleGrades() []rung {
	var grades []rung
	labels, pds := book.PerformingGrades(s.Run)
	for k, pd := range pds {
		grades = append(grades, rung{label: labels[k], oneYear: pd, horizon: analysis.OverHorizon(pd, s.horizon)})
	}
	slices.SortStableFunc(grades, func(a, b rung) int { return cmp.Compare(a.oneYear, b.oneYear) })
	if len(grades) > 1 {
		s.Record("Grades for Notches", "those of the PD scale", book.PDScale.Name)
	}
	return grades
}

func (s *stress) matrixGrades() []rung {
	g, ok := ratings.Grades.Get(s.Run)
	if !ok || len(g.Scale) == 0 {
		return nil
	}
	var grades []rung
	over, ok := g.Over(s.Run, s.horizon)
	for k := 0; ok && k < len(g.Scale); k++ {
		grades = append(grades, rung{label: g.Scale[k], oneYear: g.Matrix.PD(k), horizon: over.PD(k), state: k})
	}
	return grades
}

func (s *stress) bookGrades() []rung {
	oneYear, _ := s.pdsOver(1) // any error is in the log, and stops the run
	sums := make([]rung, len(s.ratings.labels))
	counts := make([]float64, len(sums))
	for i, k := range s.ratings.parts {
		if !s.book.Facilities[i].Terms.Defaulted {
			sums[k].oneYear += oneYear[i]
			sums[k].horizon += s.pds.Values[i]
			counts[k]++
		}
	}
	var grades []rung
	for k, label := range s.ratings.labels {
		if counts[k] > 0 && label != "" && !grade.IsWithdrawn(label) {
			grades = append(grades, rung{label: label, oneYear: sums[k].oneYear / counts[k], horizon: sums[k].horizon / counts[k]})
		}
	}
	slices.SortStableFunc(grades, func(a, b rung) int { return cmp.Compare(a.oneYear, b.oneYear) })
	s.Record("Grades for Notches", "the book's ratings, with their mean PDs", "no Transition matrix")
	return grades
}

// byNotch gives a rung for each of the agencies' notches. If the grades are listed in a matrix or a scale, a notch takes the
// grade that it is read as. Any other notch takes the PD between those of its neighbours, and beyond the last grade that grade's.
func byNotch(grades []rung, scale grade.Scale, isListed bool) []rung {
	rungs := make([]rung, grade.LastNotch)
	var known []int
	for n := range rungs {
		if k, exact, found := scale.Find(grade.Notch(n + 1).Label()); found && (exact || isListed) {
			rungs[n] = grades[k]
			known = append(known, n)
		}
	}
	for n := range rungs {
		next, isKnown := slices.BinarySearch(known, n)
		switch {
		case isKnown:
		case next == 0:
			rungs[n] = rungs[known[0]]
		case next == len(known):
			rungs[n] = rungs[known[next-1]]
		default:
			better := rungs[known[next-1]]
			worse := rungs[known[next]]
			part := float64(n-known[next-1]) / float64(known[next]-known[next-1])
			rungs[n] = rung{oneYear: between(better.oneYear, worse.oneYear, part), horizon: between(better.horizon, worse.horizon, part), state: worse.state}
		}
	}
	for n := 1; n < len(rungs) && !isListed; n++ { // a few facilities' mean PD may be out of order
		rungs[n].oneYear = max(rungs[n].oneYear, rungs[n-1].oneYear)
		rungs[n].horizon = max(rungs[n].horizon, rungs[n-1].horizon)
	}
	return rungs
}

func worstNotch(scale grade.Scale) (worst grade.Notch) {
	for _, label := range scale {
		notch, _, _ := grade.Parse(label)
		worst = max(worst, notch)
	}
	return worst
}

// withNumberedGaps adds the grades that the book lacks, if its grades are whole numbers that rise with the PD, or fall with it.
func withNumberedGaps(grades []rung) []rung {
	const widestGap = 5 // a wider one is taken for the scale's own step, as in 10, 20, 30
	var numbers []int
	for _, g := range grades {
		number, err := strconv.Atoi(g.label)
		if err != nil {
			return grades
		}
		numbers = append(numbers, number)
	}
	if len(numbers) < 2 {
		return grades
	}
	direction := cmp.Compare(numbers[1], numbers[0])
	rungs := []rung{grades[0]}
	for k := 1; k < len(grades); k++ {
		gap := (numbers[k] - numbers[k-1]) * direction
		if gap < 1 || gap > widestGap {
			return grades
		}
		better := grades[k-1]
		worse := grades[k]
		for step := 1; step < gap; step++ {
			part := float64(step) / float64(gap)
			rungs = append(rungs, rung{
				label: strconv.Itoa(numbers[k-1] + step*direction), oneYear: between(better.oneYear, worse.oneYear, part), horizon: between(better.horizon, worse.horizon, part),
			})
		}
		rungs = append(rungs, worse)
	}
	return rungs
}

// warnOfNotchesPastTheBook warns where a downgrade leads below the book's worst rating, though the agencies' scale goes on.
func (s *stress) warnOfNotchesPastTheBook(u rule) {
	worst := s.ladder.worstHeld
	ccc, _, _ := grade.Parse("CCC+")
	if worst == 0 || worst >= ccc {
		return
	}
	for i, place := range s.ladder.places {
		if place >= 0 && place+1+u.notches > int(worst) && u.hits(s, i) && !s.book.Facilities[i].Terms.Defaulted {
			u.row.Warnf(notches, "The downgrade leads below %s, the book's worst rating, and nothing gives a PD there. It therefore stops at %[1]s, which understates the stress. Add a PD scale or a Transition matrix sheet.", worst.Label())
			return
		}
	}
}

// between interpolates the logarithm of a PD, or the PD itself from one of 0.
func between(from, to, part float64) float64 {
	if from == 0 || to == 0 {
		return from + part*(to-from)
	}
	return from * math.Pow(to/from, part)
}

// move gives the rung of a facility before and after some notches. They are equal if it does not move.
func (l *ladder) move(facility, notches int) (from, to rung) {
	place := l.places[facility]
	if place < 0 {
		return from, to
	}
	return l.rungs[place], l.rungs[min(max(place+notches, 0), len(l.rungs)-1)]
}

// checkNotches says which of the facilities that a row hits it does not move.
func (s *stress) checkNotches(u rule) {
	if s.ladder == nil {
		s.ladder = s.newLadder()
	}
	if len(s.ladder.rungs) < 2 {
		u.row.Errorf(notches, "Notches needs a Transition matrix or a PD scale sheet, or a book with several ratings. Add one, or use PD multiplier.")
		return
	}
	s.warnOfNotchesPastTheBook(u)
	var unrated, unmoved, moved int
	for i, place := range s.ladder.places {
		switch from, to := s.ladder.move(i, u.notches); {
		case !u.hits(s, i) || s.book.Facilities[i].Terms.Defaulted:
		case place < 0:
			unrated++
		case from == to:
			unmoved++
		default:
			moved++
		}
	}
	if unrated > 0 {
		u.row.Warnf(notches, "Notches does not move the facilities that have no known Rating: %d of those that this row hits. Give them one.", unrated)
	}
	const why = "A notch is one step, as from BBB to BBB-, so a whole letter takes 3, and no facility moves beyond the last grade."
	if unmoved > 0 && moved == 0 {
		u.row.Warnf(notches, "Notches takes no facility of this row to another grade, so it changes nothing. %s Enter more notches, or use PD multiplier.", why)
	} else if unmoved > 0 {
		u.row.Notef(notches, "Notches leaves the grade and the PD of %s as they are. %s", spelling.Counted(unmoved, "facility"), why)
	}
}
