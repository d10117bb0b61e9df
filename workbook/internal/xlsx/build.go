package xlsx

// GridOf makes a grid with that many rows, from row 0 on. cells gives the cells of a row, from column 0 on.
func GridOf(name string, rows int, cells func(row int) []Cell) *Grid {
	g := newGrid(name, nil)
	for i := range rows {
		for col, c := range cells(i) {
			g.add(col, c)
		}
		g.endRow(Row{Index: i})
	}
	return g
}
