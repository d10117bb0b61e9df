package operational

import "creditsheet/workbook/internal/schema"

// The choices of Counts and Severity.
const (
	poissonCounts          = "Poisson"
	negativeBinomialCounts = "negative binomial"

	lognormalSeverity = "lognormal"
	paretoSeverity    = "GPD"
	splicedSeverity   = "spliced"
)

// totalCell names the results of all cells together.
const totalCell = "Total"

// The Loss cells sheet.
var (
	cellName = &schema.Column{
		Name: "Cell", Also: []string{"Unit of measure", "Risk cell"}, Required: true, Unique: true,
		Help: "The cell's name, as on Loss events. Events that have no Cell belong to All.",
	}
	frequency = &schema.Column{
		Name: "Frequency", Also: []string{"Events per year", "Lambda"}, Kind: schema.Number, Range: schema.Between(0, 1e6).ExceptMin(),
		Help: "The mean number of losses in a year, of those at or above Threshold. If blank, it is fitted.",
	}
	frequencyVariance = &schema.Column{
		Name: "Frequency variance", Kind: schema.Number, Range: schema.Between(0, 1e12).ExceptMin(),
		Help: "The variance of that number. One above Frequency makes the count negative binomial. If blank, it is fitted where Counts asks for it.",
	}
	countsKind = &schema.Column{
		Name: "Counts", Also: []string{"Frequency distribution"}, Kind: schema.Choice,
		Choices: []schema.Option{{Name: poissonCounts}, {Name: negativeBinomialCounts, Also: []string{"NB", "NegBin"}}},
		Help:    "The distribution of the number of losses. If blank, Poisson, unless Frequency variance is above Frequency.",
	}
	severityKind = &schema.Column{
		Name: "Severity", Also: []string{"Severity distribution"}, Kind: schema.Choice, Default: lognormalSeverity,
		Choices: []schema.Option{{Name: lognormalSeverity}, {Name: paretoSeverity, Also: []string{"Generalised Pareto", "Generalized Pareto"}}, {Name: splicedSeverity}},
		Help:    "The distribution of one loss. Spliced keeps the events up to Tail threshold as they are, and has a GPD above it.",
	}
	mu = &schema.Column{
		Name: "Mu", Also: []string{"Meanlog"}, Kind: schema.Number, Range: schema.Between(-2000, 40),
		Help: "For a lognormal: the mean of the natural logarithm of a loss. If blank, it is fitted.",
	}
	sigma = &schema.Column{
		Name: "Sigma", Also: []string{"Sdlog"}, Kind: schema.Number, Range: schema.Between(0, 100).ExceptMin(),
		Help: "For a lognormal: the standard deviation of that logarithm. If blank, it is fitted.",
	}
	shape = &schema.Column{
		Name: "Shape", Also: []string{"Xi"}, Kind: schema.Number, Range: schema.Between(-1, 5),
		Help: "For a GPD or a spliced tail: its heaviness. From 0.5 there is no variance, and from 1 no mean. If blank, it is fitted.",
	}
	scale = &schema.Column{
		Name: "Scale", Also: []string{"Beta"}, Kind: schema.Amount, Range: schema.Positive,
		Help: "For a GPD or a spliced tail: its scale, as an amount. If blank, it is fitted.",
	}
	threshold = &schema.Column{
		Name: "Threshold", Also: []string{"Collection threshold", "Reporting threshold"}, Kind: schema.Amount, Range: schema.NonNegative, Default: "0",
		Help: "The amount from which losses are recorded. Smaller events are left out. A lognormal is conditioned on exceeding it, and a GPD starts at it.",
	}
	tailThreshold = &schema.Column{
		Name: "Tail threshold", Kind: schema.Amount, Range: schema.NonNegative,
		Help: "For a spliced severity: the amount above which losses follow the GPD. Choose it where the mean excess chart turns straight.",
	}
	lossCap = &schema.Column{
		Name: "Cap", Also: []string{"Maximum loss"}, Kind: schema.Amount, Range: schema.Positive,
		Help: "The most that one event can cost. If blank, there is no limit.",
	}

	cellSheet = &schema.Sheet{
		Name: "Loss cells", NoDefaults: true, NoFilter: true, Recognise: schema.HeadedBy(frequencyVariance, tailThreshold),
		Help: "One row per business line or type of event, for the distribution of the yearly operational loss. Blank parameters are fitted to Loss events.",
		Columns: []*schema.Column{
			cellName, frequency, frequencyVariance, countsKind, severityKind, mu, sigma, shape, scale, threshold, tailThreshold, lossCap,
		},
	}
)
