package calc

// Estimate is a figure with its standard error, in the same unit. The error is 0 if
// the figure was not simulated.
type Estimate struct{ Value, StdError float64 }
