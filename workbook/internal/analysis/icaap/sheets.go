package icaap

import "creditsheet/workbook/internal/schema"

// The sources of a risk's loss distribution.
const (
	creditSource      = "credit"
	marketSource      = "market"
	operationalSource = "operational"
	normalSource      = "normal"
	lognormalSource   = "lognormal"
)

const (
	gaussianCopula = "Gaussian"
	studentCopula  = "t"
)

var (
	riskName   = &schema.Column{Name: "Risk", Also: []string{"Risk type", "Name"}, Required: true, Unique: true, Help: "Names the risk, here and on Risk correlations."}
	riskSource = &schema.Column{
		Name: "Source", Also: []string{"Distribution"}, Kind: schema.Choice, Required: true,
		Choices: schema.Options(creditSource, marketSource, operationalSource, normalSource, lognormalSource),
		Help:    "Credit, market and operational take the loss from this workbook's sheets. Normal and lognormal take EL and SD, as for business risk.",
	}
	riskMean = &schema.Column{
		Name: "EL", Also: []string{"Expected loss", "Mean"}, Kind: schema.Amount,
		Help: "For a normal or lognormal risk: the mean loss in one year. If blank, a normal risk has 0.",
	}
	riskSD = &schema.Column{
		Name: "SD", Also: []string{"Standard deviation"}, Kind: schema.Amount, Range: schema.Positive,
		Help: "For a normal or lognormal risk: the standard deviation of the loss in one year.",
	}
	risksSheet = &schema.Sheet{
		Name: "Risk types", NoDefaults: true, NoFilter: true, Recognise: func([]string) bool { return false }, // a risk register has such headers too
		Help:    "The risks that go into one economic capital, one row each.",
		Columns: []*schema.Column{riskName, riskSource, riskMean, riskSD},
	}

	correlationsSheet = &schema.Sheet{
		Name:   "Risk correlations",
		Help:   "The correlations between the Risk types, with their names across and down. Either triangle may be left blank. Without it, all are 100%.",
		Matrix: &schema.Column{Name: "Correlation", Kind: schema.Rate, Range: schema.Between(-1, 1), Help: "The correlation of two risks."},
	}
)

// The settings.
var (
	copulaSetting = &schema.Column{
		Name: "Aggregation copula", Kind: schema.Choice, Default: gaussianCopula,
		Choices: []schema.Option{{Name: gaussianCopula, Also: []string{"normal", "Gauss"}}, {Name: studentCopula, Also: []string{"Student t", "Student", "t copula"}}},
		Help:    "How the Risk types depend on each other. Under t their worst years coincide more often.",
	}
	freedomSetting = &schema.Column{
		Name: "Aggregation degrees of freedom", Kind: schema.Number, Range: schema.Between(1, 1e6),
		Help: "Of the t copula that joins the Risk types. The fewer, the less diversification; 4 to 10 is usual.",
	}
	daysSetting = &schema.Column{
		Name: "Market days", Kind: schema.Number, Range: schema.Between(1, 366), Default: "250",
		Help: "In economic capital, the daily standard deviation of the market loss is multiplied by the root of this.",
	}
)
