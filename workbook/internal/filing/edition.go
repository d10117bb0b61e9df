package filing

import (
	"slices"
	"strings"
)

// What a package of framework 4.2 needs, and the annotated layout does not say.
const (
	// Edition is the one framework of the EBA that a package can be written for.
	Edition = "4.2"

	firstReferenceDate = "2026-03-31"
	module             = "COREP040100_COREPOF"
	entryPoint         = "http://www.eba.europa.eu/eu/fr/xbrl/crr/fws/corep/4.2/mod/corep_of.json"
	packageType        = "https://xbrl.org/report-package/2023"
	reportType         = "https://xbrl.org/2021/xbrl-csv"
)

// decimals states the accuracy of each type of fact. It does not scale or round any value.
var decimals = [][]string{{"decimalsInteger", "0"}, {"decimalsMonetary", "-3"}, {"decimalsPercentage", "4"}, {"decimalsDecimal", "2"}}

// tableKeys is the codes of a template's key columns.
type tableKeys struct {
	sheet string   // whose member stands in memberBox
	rows  []string // of an open table, in the order of its key columns
}

var keysByTemplate = map[string]tableKeys{
	"C_06.02":   {rows: []string{"qLGS", "qEGS"}},
	"C_07.00":   {sheet: "qEBB"},
	"C_08.01":   {sheet: "qEEA"},
	"C_08.02":   {sheet: "qEEA", rows: []string{"qOGR"}},
	"C_08.03":   {sheet: "qEEA"},
	"C_08.05":   {sheet: "qEEA"},
	"C_08.05.1": {sheet: "qEEA", rows: []string{"qPDT"}},
	"C_08.06":   {sheet: "qTSL"},
	"C_09.01":   {sheet: "CEG"},
	"C_09.02":   {sheet: "CEG"},
	"C_09.04":   {sheet: "RIO"},
	"C_10.02":   {rows: []string{"qOGR"}},
	"C_14.00":   {rows: []string{"qSIC"}},
	"C_14.01":   {rows: []string{"qSIC"}},
	"C_15.00":   {sheet: "qBXX"},
	"C_16.04":   {rows: []string{"qCDF", "qCFA"}},
	"C_17.02":   {rows: []string{"qOER"}},
	"C_32.03":   {rows: []string{"qRAN"}},
	"C_32.04":   {rows: []string{"qRAC"}},
	"C_33.00":   {sheet: "RCP"},
	"C_34.06":   {rows: []string{"qCPT", "qCCR"}},
	"C_34.07":   {sheet: "qEEA"},
}

// One table has a second key of the sheet, the rating agency, for which the layout has no list.
const (
	agencyTable = "C_08.05.1.b"
	agencyKey   = "ECA"
)

// templatesWithGaps are those with white cells to which the published layout gives no datapoint.
var templatesWithGaps = []string{"C_02.00", "C_04.00", "C_06.02", "C_14.00", "C_17.02", "C_32.03", "C_32.04"}

// factType is the type of a fact's value.
type factType uint8

const (
	money factType = iota // or another decimal number
	integer
	percentage
	boolean
	date
	text
)

// metricTypes gives the types that are not money, by the name of the metric. A * stands for any text.
var metricTypes = []struct {
	factType
	names []string
}{
	{money, []string{"Number of transactions"}}, // which the dictionary has as a decimal too
	{integer, []string{"Number of *", "Maturity (days)", "Maturity (years)", "Length of prudent exit period"}},
	{percentage, []string{
		"Percentage of *", "Share of *", "Probability of default", "Loss Given Default", "Credit conversion factor", "Default rate",
		"*(TSCR)", "*(OCR)", "*(P2G)", "Countercyclical capital buffer rate", "Weight applied to the countercyclical buffer rate",
		"Applicable percentage for transitional adjustments", "Participation in the securitisation", "Attachment point", "Detachment point",
	}},
	{boolean, []string{"Use of 2% threshold", "Conditions of Article 273a (4) CRR met"}},
	{date, []string{"Origination date of the securitisation", "Date of latest issuance", "First foreseeable termination date", "Legal final maturity date"}},
	{text, []string{
		"Name of entity", "National Code of Entity", "External Rating Equivalent", "Comments", "Unique identifier for the securitisation",
		"Identifier of the securitisation", "Unit measure of concentrated valu*",
	}},
}

func typeOf(metric string) factType {
	matches := func(name string) bool {
		before, after, isPattern := strings.Cut(name, "*")
		return metric == name || isPattern && strings.HasPrefix(metric, before) && strings.HasSuffix(metric, after)
	}
	for _, t := range metricTypes {
		if slices.ContainsFunc(t.names, matches) {
			return t.factType
		}
	}
	return money
}

// The table that says whose return it is, and the members of its two cells.
const (
	natureTable   = "C_00.01"
	accountingRow = "0010"
	scopeRow      = "0020"
	natureColumn  = "0010"

	ifrs            = "eba_qAS:qx2004"
	nationalGAAP    = "eba_qAS:qx2005"
	individual      = "eba_qSC:qx9"
	consolidated    = "eba_qSC:qx10"
	subConsolidated = "eba_qSC:qx2002"
)
