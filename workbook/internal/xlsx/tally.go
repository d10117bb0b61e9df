package xlsx

import (
	"math"
	"strings"
	"unicode/utf8"
)

// tally sums up cells so that the sums survive a save by a spreadsheet program,
// but not an edit. The order in which cells are added does not matter.
type tally struct {
	// cells hashes where the cells are, their kinds, their text and their formulas.
	cells uint64
	// numbers is the sum of the numbers' bit patterns, each weighted by its place. It
	// is no hash, as LibreOffice saves fifteen digits and openpyxl sixteen: rounding
	// moves the sum by little, and an edit by much.
	numbers uint64
	// roundingVariance counts how far rounding may move numbers. See sameCells.
	roundingVariance uint64
	// values hashes the saved values of the formulas.
	values uint64
	// marks hashes highlighted cells and comments.
	marks uint64
	// objects counts charts, pictures, shapes, tables and names.
	objects uint64
	// unsaved counts the formulas that have no saved value.
	unsaved uint64
}

const (
	// maxWeight bounds the weight of a number in a tally.
	maxWeight = 1 << 17
	// roundedVariance is the rounding variance of a number that rounding to fifteen digits may
	// change: by up to 45 units in the last place, against 1 for a careless parser.
	roundedVariance = 45 * 45
	// allowedDeviations is how many standard deviations of rounding are no edit.
	allowedDeviations = 8
)

// sameCells reports whether now holds the cells that t held. The weights have
// random signs, so the effects of rounding add up as a random walk does.
func (t tally) sameCells(now tally) bool {
	moved := math.Abs(float64(int64(now.numbers - t.numbers)))
	return t.cells == now.cells && moved <= allowedDeviations*maxWeight*math.Sqrt(float64(t.roundingVariance))
}

// sameMarks allows for lost objects, as openpyxl drops those that it does not know.
func (t tally) sameMarks(now tally) bool { return t.marks == now.marks && now.objects <= t.objects }

func (t *tally) merge(other tally) {
	t.cells += other.cells
	t.numbers += other.numbers
	t.roundingVariance += other.roundingVariance
	t.values += other.values
	t.marks += other.marks
	t.objects += other.objects
	t.unsaved += other.unsaved
}

// sheetTally is the tally of one worksheet.
type sheetTally struct {
	tally
	entries tally // of the cells in entryCells, which the other tally leaves out

	salt       uint64
	result     bool   // the sheet is a result sheet, whose formats say nothing about its values
	entryCells *Range // the cells of a result sheet that are there to be filled in
}

func newSheetTally(name string, result bool, entryCells *Range) sheetTally {
	t := sheetTally{salt: hashText(name), result: result, entryCells: entryCells}
	t.cells = t.salt
	return t
}

// place gives the tally that a cell belongs to, and a hash of where the cell is.
func (t *sheetTally) place(at Ref) (*tally, uint64) {
	place := mix(t.salt + uint64(at.Row)*MaxColumns + uint64(at.Col))
	if t.entryCells != nil && t.entryCells.Contains(at) {
		return &t.entries, place
	}
	return &t.tally, place
}

// addValue adds a cell that holds no formula.
func (t *sheetTally) addValue(at Ref, c Cell, highlight highlight) {
	if c.Kind == Empty || c.Kind == Text && strings.TrimSpace(c.Text) == "" {
		return
	}
	sum, place := t.place(at)
	sum.addHighlight(place, highlight)
	if c.Kind == Text || c.Kind == Error {
		sum.cells += mix(place ^ hashText(c.Text))
		return
	}
	if t.result {
		sum.cells += place
	} else {
		sum.cells += mix(place + uint64(c.Kind)<<8 + uint64(min(c.Shown, padded)))
	}
	sum.addNumber(place, c.Number)
}

func (t *tally) addNumber(place uint64, x float64) {
	if math.Abs(x) < 0x1p-1022 {
		return // spreadsheets have no subnormal numbers, and no -0
	}
	weight := maxWeight/2 | place%maxWeight | 1
	if place>>63 == 1 {
		weight = -weight
	}
	t.numbers += weight * math.Float64bits(x)
	if math.Abs(x) < 1e11 && math.RoundToEven(x*1e4)/1e4 == x {
		t.roundingVariance++
	} else {
		t.roundingVariance += roundedVariance
	}
}

// addFormula adds a cell that holds a formula, with the value that was saved for it.
func (t *sheetTally) addFormula(at Ref, formula string, value Cell, highlight highlight) {
	formula = formulaSpelling.Replace(strings.ToUpper(formula))
	if formula == "TRUE()" || formula == "FALSE()" || value.Kind == Error && formula == value.Text {
		t.addValue(at, value, highlight) // as LibreOffice saves these constants
		return
	}
	sum, place := t.place(at)
	sum.addHighlight(place, highlight)
	if t.result {
		sum.cells += mix(^place) // our own formulas follow the entries, and programs respell them
		return
	}
	sum.cells += mix(^place ^ hashText(formula))
	if value.Kind == Unsaved {
		sum.unsaved++
	}
	const droppedBits = 12 // keeps about twelve digits
	rounded := (math.Float64bits(value.Number) + 1<<(droppedBits-1)) >> droppedBits
	sum.values += mix(place ^ hashText(value.Text) ^ rounded)
}

// formulaSpelling drops what programs spell differently in one and the same formula.
var formulaSpelling = strings.NewReplacer(" ", "", "'", "", "_XLFN.", "")

func (t *tally) addHighlight(place uint64, h highlight) {
	if h != 0 {
		t.marks += mix(place + uint64(h))
	}
}

func (t *sheetTally) addMerges(merges []Range) {
	if t.result {
		return
	}
	for _, m := range merges {
		t.cells += mix(t.salt ^ hashText(m.String()))
	}
}

// hashText is FNV-1a over what every program keeps of a text: all but its outer
// spaces, its control characters and what is not valid UTF-8.
func hashText(text string) uint64 {
	const offset, prime = 14695981039346656037, 1099511628211
	h := uint64(offset)
	for _, r := range strings.TrimSpace(text) {
		if r >= ' ' && r != utf8.RuneError {
			h = (h ^ uint64(r)) * prime
		}
	}
	return h
}

// mix is the finaliser of SplitMix64 (Steele, Lea and Flood 2014).
func mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xBF58476D1CE4E5B9
	x = (x ^ x>>27) * 0x94D049BB133111EB
	return x ^ x>>31
}
