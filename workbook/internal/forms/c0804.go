package forms

// Flow is the change in IRB RWA since the previous period, without counterparty credit risk. A rise is positive.
type Flow struct {
	Opening                                    float64
	AssetSize, AssetQuality, ModelUpdates      float64
	Methodology, Acquisitions, ForeignExchange float64
	Closing                                    float64
}

// The flow statements, which have the same nine figures.
var (
	c0804 = &Form{
		Code:    "C 08.04",
		Title:   "IRB approach to own funds requirements: RWEA flow statements",
		columns: flowColumn("0010"),
		rows:    flowRows(func(line flowLine) string { return line.corep }),
		labels:  labelColumn{heading: "Item", width: 70},
	}
	euCR8 = &Form{
		Code:    "EU CR8",
		Title:   "RWEA flow statements of credit risk exposures under the IRB approach",
		columns: flowColumn("a"),
		rows:    flowRows(func(line flowLine) string { return line.pillar3 }),
		labels:  labelColumn{heading: "Item", width: 70},
	}
)

// flowLine is a row of the flow statements, with its code in each.
type flowLine struct {
	corep, pillar3, label string
	figure                func(*Flow) float64
}

var flowLines = []flowLine{
	{corep: "0010", pillar3: "1", label: "Risk weighted exposure amount at the end of the previous period", figure: func(f *Flow) float64 { return f.Opening }},
	{corep: "0020", pillar3: "2", label: "Asset size (+/-)", figure: func(f *Flow) float64 { return f.AssetSize }},
	{corep: "0030", pillar3: "3", label: "Asset quality (+/-)", figure: func(f *Flow) float64 { return f.AssetQuality }},
	{corep: "0040", pillar3: "4", label: "Model updates (+/-)", figure: func(f *Flow) float64 { return f.ModelUpdates }},
	{corep: "0050", pillar3: "5", label: "Methodology and policy (+/-)", figure: func(f *Flow) float64 { return f.Methodology }},
	{corep: "0060", pillar3: "6", label: "Acquisitions and disposals (+/-)", figure: func(f *Flow) float64 { return f.Acquisitions }},
	{corep: "0070", pillar3: "7", label: "Foreign exchange movements (+/-)", figure: func(f *Flow) float64 { return f.ForeignExchange }},
	{corep: "0080", pillar3: "8", label: "Other (+/-)", figure: func(*Flow) float64 { return 0 }},
	{corep: "0090", pillar3: "9", label: "Risk weighted exposure amount at the end of the period", figure: func(f *Flow) float64 { return f.Closing }},
}

func flowColumn(code string) func(Layout) []column {
	return func(Layout) []column { return []column{always(code, "Risk weighted exposure amount", rwa)} }
}

func flowRows(codeOf func(flowLine) string) func(Layout, Key) []rowSpec {
	return func(Layout, Key) (rows []rowSpec) {
		for i, line := range flowLines {
			row := bankRow(codeOf(line), line.label, func(b *Bank) float64 {
				if b.Flow == nil {
					return nothing
				}
				return line.figure(b.Flow)
			})
			row.bold = i == 0 || i == len(flowLines)-1
			rows = append(rows, row)
		}
		return rows
	}
}

// isInFlow reports whether the flow statements take a position.
func isInFlow(p *profile) bool { return p.isIRB() && p.isCreditRisk() }

// flows checks C 08.04 and EU CR8.
func (v *validator) flows() {
	v.rowSum(c0804, "", "0090", "0010", "0020", "0030", "0040", "0050", "0060", "0070", "0080")
	v.rowSum(euCR8, "", "9", "1", "2", "3", "4", "5", "6", "7", "8")
	c := v.rule("C 08.04: row 0090 = the total RWA of C 08.01, less its rows 0040 to 0060", blocking)
	for _, flow := range v.of(c0804) {
		var t sum
		for _, s := range v.of(c0801) {
			if s.class != total {
				continue
			}
			t.add(s.at("0010", "0260"))
			for _, nettingSets := range []string{"0040", "0050", "0060"} {
				t.add(-s.figure(nettingSets, "0260"), true)
			}
		}
		c.Equal(flow.figure("0090", "0010"), t.total, t.size, flow.cell("0090", "0010"))
	}
}
