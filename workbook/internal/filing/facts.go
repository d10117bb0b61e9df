package filing

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// fact is one value of the package.
type fact struct {
	table, template  string
	datapoint, value string
	keys             map[string]string // by the code of the key
	place            string
}

// identity is the same for the cells that hold one fact.
func (x fact) identity() string {
	id := x.datapoint
	for _, code := range slices.Sorted(maps.Keys(x.keys)) {
		id += "\x00" + code + "=" + x.keys[code]
	}
	return id
}

// collector reads the facts off the pages.
type collector struct {
	log    *issue.Log
	facts  []fact
	first  map[string]fact // by identity
	inFile map[string]bool // by table and identity

	withoutDatapoint []string // the places of values in white cells to which the layout gives no datapoint
	formulas         []string // the places of values that formulas gave
}

// refuse records that a cell of the layout keeps the package from being written.
func (c *collector) refuse(place, format string, args ...any) {
	c.log.Errorf(issue.Place{}, "There is no package, as %s of the layout "+format, append([]any{place}, args...)...)
}

func (c *collector) collect(p *page) {
	if len(p.values) == 0 {
		return
	}
	if len(p.comments) == 0 {
		c.refuse("the sheet "+p.name, "has figures but no comments, from which the datapoints are read. Type them on a copy of the EBA's sheet that has its comments.")
		return
	}
	sheetKeys, ok := c.sheetKeys(p)
	if !ok {
		return
	}
	keyColumns := p.keyColumns()
	keys := sheetKeys
	row := -1
	rowsSeen := make(map[string]bool)
	for _, at := range inOrder(p.values) {
		if p.isOpen && at.Row != row {
			row = at.Row
			keys, ok = c.rowKeys(p, row, sheetKeys)
			id := fact{keys: keys}.identity()
			if ok && rowsSeen[id] {
				c.refuse(p.place(xlsx.Ref{Row: row, Col: keyColumns[0]}), "repeats the key of an earlier row. Give each row a key of its own.")
				ok = false
			}
			rowsSeen[id] = true
		}
		if ok && !slices.Contains(keyColumns, at.Col) {
			c.collectCell(p, at, keys)
		}
	}
}

func (c *collector) sheetKeys(p *page) (keys map[string]string, ok bool) {
	keys = make(map[string]string)
	if !p.hasKey {
		return keys, true
	}
	code := keysByTemplate[p.template].sheet
	if p.member.code == "" || code == "" {
		c.refuse(p.place(memberBox), "does not say what the sheet's figures are for. Enter one of the values that its comment lists.")
		return nil, false
	}
	keys[code] = p.member.code
	if p.table == agencyTable {
		keys[agencyKey] = strings.TrimSpace(p.grid.At(agencyBox).String())
		if keys[agencyKey] == "" {
			c.refuse(p.place(agencyBox), "is empty. Enter the rating agency there, as your supervisor codes it.")
			return nil, false
		}
	}
	return keys, true
}

func (c *collector) rowKeys(p *page, row int, sheetKeys map[string]string) (keys map[string]string, ok bool) {
	keys = maps.Clone(sheetKeys)
	codes := keysByTemplate[p.template].rows
	columns := p.keyColumns()
	if len(columns) != len(codes) || len(codes) == 0 {
		c.refuse("the sheet "+p.name, "has other key columns than edition %s gives it. Take the EBA's sheet as it was published.", Edition)
		return nil, false
	}
	for i, col := range columns {
		at := xlsx.Ref{Row: row, Col: col}
		value, err := spell(p.values[at], text, membersIn(p.comment(at)))
		if value == "" && err == nil {
			err = errors.New("is empty, but its row has figures. Enter the row's key")
		}
		if err != nil {
			c.refuse(p.place(at), "%v.", err)
			return nil, false
		}
		keys[codes[i]] = value
	}
	return keys, true
}

func (c *collector) collectCell(p *page, at xlsx.Ref, keys map[string]string) {
	cell := p.values[at]
	x := fact{table: p.table, template: p.template, datapoint: p.datapoint(at), keys: keys, place: p.place(at)}
	switch {
	case p.isGrey(at):
		c.refuse(x.place, "is grey or lies outside the table, and so cannot be filed. Clear it.")
		return
	case x.datapoint == "":
		if _, isOurs := p.entries[at]; !isOurs {
			c.log.Warnf(issue.Place{}, "%s of the layout has no datapoint, so the package leaves out its %s. Ask your supervisor how to report it.", x.place, cell)
		}
		c.withoutDatapoint = append(c.withoutDatapoint, x.place)
		if !slices.Contains(templatesWithGaps, p.template) {
			c.refuse(x.place, "has lost the comment that gives its datapoint. Take the EBA's sheet as it was published.")
		}
		return
	}
	factType := p.factType(at)
	var err error
	x.value, err = spell(cell, factType, membersIn(p.comment(at)))
	if err != nil {
		c.refuse(x.place, "%v.", err)
		return
	}
	if _, isOurs := p.entries[at]; !isOurs {
		c.reviewTyped(p, at, factType)
	}
	c.add(x, cell)
}

func (c *collector) reviewTyped(p *page, at xlsx.Ref, t factType) {
	if p.formulas[at] {
		c.formulas = append(c.formulas, p.place(at))
	}
	if cell := p.values[at]; t == percentage && cell.Shown != xlsx.Percent && cell.Number > 1 {
		c.log.Warnf(issue.Place{}, "%s of the layout is a percentage, and its %s is filed as %s%%. If less is meant, type it with its per cent sign.",
			p.place(at), cell, strconv.FormatFloat(100*cell.Number, 'g', 12, 64))
	}
}

// add keeps a fact. One that stands in two cells must have the same value in both.
func (c *collector) add(x fact, cell xlsx.Cell) {
	id := x.identity()
	first, isRepeated := c.first[id]
	number, _ := strconv.ParseFloat(first.value, 64)
	switch {
	case !isRepeated:
		c.first[id] = x
	case cell.Kind == xlsx.Number && agree(cell, xlsx.Cell{Number: number}):
		x.value = first.value
	case x.value != first.value:
		c.refuse(x.place, "holds %s, but it is the same fact as %s, which holds %s. Make the two agree.", x.value, first.place, first.value)
		return
	}
	if !c.inFile[x.table+id] {
		c.inFile[x.table+id] = true
		c.facts = append(c.facts, x)
	}
}

// spell gives a cell's value as the package has it. An error is worded to follow the cell's place.
func spell(c xlsx.Cell, t factType, members []member) (string, error) {
	typed := strings.TrimSpace(c.String())
	switch {
	case c.Kind == xlsx.Empty:
		return "", nil
	case c.Kind == xlsx.Error:
		return "", fmt.Errorf("holds the error %s. Correct it", typed)
	case c.Kind == xlsx.Unsaved:
		return "", errors.New("holds a formula with no saved value. Open the layout in your spreadsheet program and save it")
	case len(members) > 0:
		if chosen, found := choose(members, typed); found {
			return chosen.code, nil
		}
		return "", fmt.Errorf(`holds "%s". Enter one of the values that its comment lists`, typed)
	case t == text && strings.HasPrefix(typed, "#"): // xBRL-CSV keeps a single # for values such as #nil
		return "#" + typed, nil
	case t == text:
		return typed, nil
	case t == boolean:
		return spellBoolean(typed)
	case t == date:
		if _, err := time.Parse(time.DateOnly, typed); err != nil {
			return "", fmt.Errorf(`holds "%s". Enter a date, such as 2026-09-30`, typed)
		}
		return typed, nil
	case c.Kind != xlsx.Number || c.Shown == xlsx.PercentSign:
		return "", fmt.Errorf(`holds "%s", which is not a plain number. Enter a number, or clear the cell`, typed)
	case t == integer && c.Number != math.Trunc(c.Number):
		return "", fmt.Errorf("holds %s. Enter a whole number", typed)
	}
	return strconv.FormatFloat(c.Number, 'f', -1, 64), nil
}

func spellBoolean(typed string) (string, error) {
	switch spelling.Fold(typed) {
	case "true", "yes", "1":
		return "true", nil
	case "false", "no", "0":
		return "false", nil
	}
	return "", fmt.Errorf(`holds "%s". Enter yes or no`, typed)
}
