package forms

import "creditsheet/calc/capital"

// Place is where a position went. The zero Place is nowhere.
type Place struct {
	Key
	exposureType exposureType
	slotted      bool

	// Indices into Layout.bands, euBands and mainBands, or noBand.
	corepBand, euBand, mainBand int8

	gradeRow *gradeRow // nil if no form has a row for the position's grade
}

// IsNowhere reports whether no form took the position.
func (p Place) IsNowhere() bool { return p == Place{} }

// placeOf gives all of a position's place but its gradeRow. band is an index into Layout.bands.
func placeOf(p *Position, key Key, band int) Place {
	place := Place{Key: key, exposureType: exposureTypeOf(p), slotted: !p.graded(), corepBand: noBand, euBand: noBand, mainBand: noBand}
	if p.inRanges() {
		place.corepBand = int8(band)
		place.euBand = int8(narrowest(euBands, p.BandPD))
		place.mainBand = int8(narrowest(mainBands, p.BandPD))
	}
	return place
}

// exposureType is the breakdown of rows 0020 to 0050 of C 08.01.
type exposureType uint8

const (
	onBalanceItem exposureType = iota
	offBalanceItem
	onAndOffBalanceItem
	securitiesFinancing
	derivativeNettingSet
)

func exposureTypeOf(p *Position) exposureType {
	switch {
	case p.Transaction == capital.Derivative:
		return derivativeNettingSet
	case p.isNettingSet():
		return securitiesFinancing
	case p.OffBalance > 0 && p.OnBalance > 0:
		return onAndOffBalanceItem
	case p.OffBalance > 0:
		return offBalanceItem
	}
	return onBalanceItem
}

// typeRows names the rows of C 08.01 that a position counts on, beside the total and its parts.
var typeRows = [...]struct{ graded, slotted string }{
	onBalanceItem:        {"0020, 0070", "0020, 0080"},
	offBalanceItem:       {"0030, 0070", "0030, 0080"},
	onAndOffBalanceItem:  {"0020, 0030, 0070", "0020, 0030, 0080"},
	securitiesFinancing:  {"0040, 0070", "0040, 0080"},
	derivativeNettingSet: {"0050, 0070", "0050, 0080"},
}

func rowsByType(_ Layout, p Place) string {
	if p.slotted {
		return typeRows[p.exposureType].slotted
	}
	return typeRows[p.exposureType].graded
}

func rowByGrade(_ Layout, p Place) string {
	if p.gradeRow == nil {
		return ""
	}
	return p.gradeRow.code
}

func rowByCOREPBand(l Layout, p Place) string { return bandCode(l.bands(), p.corepBand) }

func rowByEUBand(_ Layout, p Place) string { return bandCode(euBands, p.euBand) }

func rowByMainBand(_ Layout, p Place) string { return bandCode(mainBands, p.mainBand) }

func bandCode(bands []band, index int8) string {
	if index == noBand {
		return ""
	}
	return bands[index].code
}
