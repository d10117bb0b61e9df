package report

// FormFigure is one cell of a regulatory return.
type FormFigure struct {
	Form        string // such as "C 08.03" or "EU CR6"
	Sheet       string // the class and approach
	ShortSheet  string // stands for Sheet where a name would be too long; may be empty
	Row, Column string // the codes
	RowLabel    string // finds the row in a form that has no row codes; may be empty
	Value       float64
}

// FormFigures gives the figures of the returns that the run prepared.
func (r *Report) FormFigures() []FormFigure {
	var all []FormFigure
	for _, p := range r.Pages {
		all = append(all, p.FormFigures...)
	}
	return all
}
