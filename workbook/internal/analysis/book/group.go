package book

import (
	"math"
	"slices"
	"strings"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema/spelling"
)

// group numbers the obligors and the sectors, and connects clients where the rules on turnover or on the size of retail need that.
func (b *Book) group(*analysis.Run) {
	b.numberObligors()
	b.numberSectors()
	isRetail := func(f Facility) bool { return f.Terms.Class.IsRetail() }
	if b.Has(Turnover) || b.Has(AssetClass) && (b.Has(Obligor) || b.Has(Group)) && slices.ContainsFunc(b.Facilities, isRetail) {
		b.connect()
	}
}

// IsConnected reports whether the facilities of a group share its turnover and the total that it owes.
func (b *Book) IsConnected() bool { return b.connected }

// numberObligors makes a facility that names no Obligor an obligor of its own.
func (b *Book) numberObligors() {
	numbers := make(map[string]int32)
	for i := range b.Facilities {
		f := &b.Facilities[i]
		key := strings.ToLower(f.Source.Text(Obligor))
		number, known := numbers[key]
		if !known {
			number = int32(b.Obligors)
			b.Obligors++
		}
		if !known && key != "" {
			numbers[key] = number
		}
		f.Obligor = number
	}
}

// numberSectors takes "Real estate" and "real-estate" for one sector.
func (b *Book) numberSectors() {
	bySpelling := make(map[string]int32)
	byFoldedName := make(map[string]int32)
	for i := range b.Facilities {
		f := &b.Facilities[i]
		name := f.Source.Text(Sector)
		if _, known := bySpelling[name]; !known {
			folded := spelling.Fold(name)
			if _, known := byFoldedName[folded]; !known {
				byFoldedName[folded] = int32(len(b.Sectors))
				b.Sectors = append(b.Sectors, name)
			}
			bySpelling[name] = byFoldedName[folded]
		}
		f.Sector = bySpelling[name]
	}
}

// connectedGroup is a group of connected clients (CRR Art. 4(1)(39)).
type connectedGroup struct {
	turnover float64 // the highest that any of its facilities gives
	owed     capital.Group
}

// connect gives each facility the turnover and the total owed of its group of connected clients.
func (b *Book) connect() {
	b.connected = true
	groupOfObligor, count := b.numberGroups()
	groups := slices.Repeat([]connectedGroup{{turnover: math.NaN()}}, count)
	e := new(capital.Exposure)
	for i := range b.Facilities {
		f := &b.Facilities[i]
		g := &groups[groupOfObligor[f.Obligor]]
		f.Exposure(e)
		g.owed.Add(e)
		if !f.Source.Has(Turnover) {
			continue
		}
		turnover := f.Source.Number(Turnover)
		if turnover < g.turnover || turnover > g.turnover {
			f.Source.Warnf(Turnover, "An earlier facility of this Obligor or Group gives another turnover, so the highest is used for all. Enter the whole group's turnover on each row.")
		}
		if !(turnover <= g.turnover) {
			g.turnover = turnover
		}
	}
	for i := range b.Facilities {
		f := &b.Facilities[i]
		g := &groups[groupOfObligor[f.Obligor]]
		f.Terms.Turnover = g.turnover
		f.Terms.Group = g.owed
	}
}

// numberGroups gives the group of each obligor. A Group named on one of an
// obligor's facilities holds for all of them; an obligor with none is a group.
func (b *Book) numberGroups() (groupOfObligor []int, count int) {
	const none = -1
	groupOfObligor = slices.Repeat([]int{none}, b.Obligors)
	named := make(map[string]int)
	for i := range b.Facilities {
		f := &b.Facilities[i]
		name := strings.ToLower(f.Source.Text(Group))
		if name == "" {
			continue
		}
		if _, known := named[name]; !known {
			named[name] = count
			count++
		}
		if groupOfObligor[f.Obligor] == none {
			groupOfObligor[f.Obligor] = named[name]
		} else if groupOfObligor[f.Obligor] != named[name] {
			f.Source.Warnf(Group, "An earlier facility of this Obligor names another Group, and that one is used. Make them agree.")
		}
	}
	for obligor, group := range groupOfObligor {
		if group == none {
			groupOfObligor[obligor] = count
			count++
		}
	}
	return groupOfObligor, count
}
