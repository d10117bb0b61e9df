package portfolio

import (
	"fmt"
	"slices"

	"creditsheet/calc/portfolio"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// sectors is the sectors that obligors follow, by Sector or by a column of weights.
type sectors struct {
	names   []string
	places  []issue.Place        // where each is first used
	weights [][]portfolio.Weight // by obligor, as given
	rows    []int32              // by obligor, the facility that gives them
	column  *schema.Column       // the first column of weights, if there is one
}

func (in *input) readSectors() *sectors {
	b := in.book
	members := in.book.Members(book.SectorWeights)
	s := &sectors{}
	known := make(map[string]int)
	index := func(name string, at issue.Place) int {
		k, ok := known[spelling.Fold(name)]
		if !ok {
			k = len(s.names)
			s.names = append(s.names, name)
			s.places = append(s.places, at)
			known[spelling.Fold(name)] = k
		}
		return k
	}
	bySector := make([][]portfolio.Weight, len(b.Sectors))
	byMember := slices.Repeat([]int{-1}, len(members))
	weighted := func(i int) bool {
		return slices.ContainsFunc(members, func(m sheets.Member) bool { return b.Row(i).NumberOr(m.Column, 0) != 0 })
	}
	agree := func(i, j int) bool {
		if !weighted(i) && !weighted(j) {
			return b.Facilities[i].Sector == b.Facilities[j].Sector
		}
		return !slices.ContainsFunc(members, func(m sheets.Member) bool { return b.Row(i).NumberOr(m.Column, 0) != b.Row(j).NumberOr(m.Column, 0) })
	}
	s.rows = in.givers(func(i int) bool { return weighted(i) || b.Sectors[b.Facilities[i].Sector] != "" }, agree, book.Sector)
	s.weights = make([][]portfolio.Weight, len(s.rows))
	for o, i := range s.rows {
		row := b.Row(int(i))
		for k, m := range members {
			if w := row.NumberOr(m.Column, 0); w != 0 {
				s.column = members[0].Column
				if byMember[k] < 0 {
					byMember[k] = index(m.Label, b.Header(m.Column))
				}
				s.weights[o] = addWeight(s.weights[o], portfolio.Weight{Factor: byMember[k], Value: w})
			}
		}
		sector := b.Facilities[i].Sector
		if s.weights[o] == nil {
			if bySector[sector] == nil {
				bySector[sector] = []portfolio.Weight{{Factor: index(b.Sectors[sector], row.Place(book.Sector)), Value: 1}}
			}
			s.weights[o] = bySector[sector]
		}
	}
	return s
}

// addWeight takes two spellings of one sector together.
func addWeight(weights []portfolio.Weight, w portfolio.Weight) []portfolio.Weight {
	if k := slices.IndexFunc(weights, func(other portfolio.Weight) bool { return other.Factor == w.Factor }); k >= 0 {
		weights[k].Value += w.Value
		return weights
	}
	return append(weights, w)
}

// find gives each sector's index among labels, with an error for any that is
// not there. A blank one gets -1.
func (s *sectors) find(log *issue.Log, labels []string, where string) []int {
	indexes := make([]int, len(s.names))
	known := make(map[string]int)
	for i, label := range labels {
		known[spelling.Fold(label)] = i + 1
	}
	for k, name := range s.names {
		indexes[k] = known[spelling.Fold(name)] - 1
		if indexes[k] < 0 && name != "" {
			log.Errorf(s.places[k], `The sector "%s" is not on %s, which has %s. Add it there, or correct the name.`, name, where, spelling.SomeWords(labels))
		}
	}
	return indexes
}

// readFactors gives the model its factors and the obligors their weights. The matrix is nil if there is none.
func (in *input) readFactors(s *sectors) (_ *sectorMatrix, ok bool) {
	errors := in.Log.Errors()
	matrix, ok := in.readSectorMatrix()
	var err error
	switch {
	case !ok:
		return nil, false
	case matrix != nil:
		indexes := s.find(in.Log, matrix.labels, matrix.origin)
		if k := slices.Index(s.names, ""); k >= 0 {
			in.Log.Errorf(s.places[k], "The facility has no Sector, so %s does not say which factor it follows. Give it one, and any others that have none.", matrix.origin)
		}
		if in.Log.Errors() > errors {
			return nil, false
		}
		in.Record("Sector correlations", fmt.Sprintf("%d sectors", len(indexes)), matrix.origin)
		in.model.Factors, err = portfolio.NewFactors(matrix.among(indexes))
		if in.Settings.Given(sectorCorrelation) {
			in.Settings.Warnf(sectorCorrelation, "Sector correlation has no effect, as %s gives the correlations. Clear one of them.", matrix.origin)
		}
	case in.evenCorrelation(s) == 1:
		return nil, true // a single factor
	default:
		in.model.Factors, err = portfolio.EvenFactors(len(s.names), in.Settings.Number(sectorCorrelation))
	}
	if err != nil {
		in.Log.Errorf(issue.Place{}, "The sectors' factors could not be made: %v. Check their correlations.", err)
		return nil, false
	}
	for o, weights := range s.weights {
		in.model.Obligors[o].Weights = weights
		if len(weights) > 1 && in.model.Factors.Variance(weights) < 1e-12 {
			in.book.Row(int(s.rows[o])).Errorf(s.column, "The weights cancel out, so the obligor follows no factor. Correct them; for no dependence, give it a Correlation of 0.")
		}
	}
	return matrix, true
}

// evenCorrelation gives the setting Sector correlation, and warns where it may not do what was meant.
func (in *input) evenCorrelation(s *sectors) float64 {
	rho := in.Settings.Number(sectorCorrelation)
	switch blank := slices.Index(s.names, ""); {
	case rho == 1 && s.column != nil && !in.Has(variancesSheet):
		in.Log.Warnf(in.book.Header(s.column), "The weights have no effect, as all sectors share one factor. Add a Sectors sheet, or a Sector correlation below 100%%.")
	case rho < 1 && len(s.names) == 1 && blank == 0:
		in.Settings.Warnf(sectorCorrelation, "Sector correlation has no effect, as the book has no sectors. Add a column Sector.")
	case rho < 1 && blank >= 0:
		in.Log.Warnf(s.places[blank], "Facilities with no Sector are taken as one further sector. The first is in this row. Give each facility its Sector.")
	}
	return rho
}
