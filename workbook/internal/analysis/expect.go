package analysis

// Expect makes the Figure of a result that is not simulated.
func Expect(table, where, column string, want, tolerance float64) Figure {
	return Figure{Table: table, Where: where, Column: column, Want: want, Tolerance: tolerance}
}
