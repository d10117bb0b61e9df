package bank

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"time"
)

// facility is a row of the sample's Obligors sheet. Its fields are as typed.
type facility struct {
	obligor, name, sector, class, approach, rating, pd, lgd                 string
	drawn, undrawn                                                          float64
	ccf, maturity, turnover, largeFinancial, defaulted                      string
	external                                                                string
	provisions                                                              float64
	id, firstRating, firstPD, rate, repayment, granted, undrawnType, eclLGD string
}

// maker draws the made-up book. The seed is fixed, so it is the same each time.
type maker struct {
	*rand.Rand
	rows     []facility
	obligors int
	names    map[string]bool
}

// makeBook draws the 1,000 facilities of today.
func makeBook() []facility {
	m := maker{Rand: rand.New(rand.NewPCG(2026, 9)), names: make(map[string]bool)}
	m.quotedNames()
	m.publicAndBanks()
	for len(m.rows) < 330 {
		m.company(m.logNormal(170, 0.55, 52, 490), m.pick(midCapRatings))
	}
	for len(m.rows) < 680 {
		m.company(m.logNormal(17, 0.6, 3, 49), m.pick(smeRatings))
	}
	for len(m.rows) < 1000 {
		m.household()
	}
	for i := range m.rows {
		m.rows[i].id = fmt.Sprintf("F%04d", i+1)
		m.originate(&m.rows[i], isNew(i, m.rows[i]))
	}
	return m.rows
}

const bookHeader = "ID,Obligor,Name,Sector,Asset class,Approach,Rating,PD,LGD,Drawn,Undrawn,CCF,Maturity,Turnover (m),Large financial,Defaulted,Provisions,External rating," +
	"Undrawn type,Origination date,Origination rating,Origination PD,EIR,Repayment,ECL LGD\n"

func bookSheet(name string, rows []facility) string {
	text := []byte("[" + name + "]\n" + bookHeader)
	amount := func(x float64) string {
		if x == 0 {
			return ""
		}
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	for _, f := range rows {
		text = fmt.Appendln(text, strings.Join([]string{
			f.id, f.obligor, f.name, f.sector, f.class, f.approach, f.rating, f.pd, f.lgd, amount(f.drawn), amount(f.undrawn),
			f.ccf, f.maturity, f.turnover, f.largeFinancial, f.defaulted, amount(f.provisions), f.external,
			f.undrawnType, f.granted, f.firstRating, f.firstPD, f.rate, f.repayment, f.eclLGD,
		}, ","))
	}
	return string(text)
}

// Lists to pick from. A repeated word is that much more likely.
const (
	midCapRatings = "A A Baa Baa Baa Baa Baa Baa Baa Baa Ba Ba Ba Ba Ba Ba Ba B B"
	smeRatings    = "Baa Baa Baa Baa Baa Baa Baa Ba Ba Ba Ba Ba Ba Ba Ba Ba Ba Ba Ba Ba Ba B B B B B B Caa"
	nameStarts    = "Ash Bram Cold Dray Elm Farn Gorse Hazel Ivel Kirk Lang Marl Nether Orm Pen Quar Rush Stan Thorn Ull Wen Yar"
	nameEnds      = "beck bourne brook combe dale field gate holme hurst leigh mere ridge stead thorpe wick worth"
)

// sectors have a kind of name, a share of the companies and a correlation with the economy.
var sectors = []struct {
	name, trades string
	share        int
	loading      float64
}{
	{name: "Industrials", trades: "Engineering Components Packaging Plastics", share: 5, loading: 0.85},
	{name: "Real estate", trades: "Estates Developments Properties", share: 4, loading: 0.75},
	{name: "Consumer", trades: "Foods Stores Hotels Textiles", share: 4, loading: 0.8},
	{name: "Transport", trades: "Logistics Freight Coaches", share: 2, loading: 0.8},
	{name: "Energy", trades: "Power Renewables Fuels", share: 2, loading: 0.6},
	{name: "Technology", trades: "Systems Software Instruments", share: 2, loading: 0.7},
	{name: "Healthcare", trades: "Clinics Medical", share: 1, loading: 0.55},
	{name: "Financials", trades: "", share: 0, loading: 0.8},
	{name: "Government", trades: "", share: 0, loading: 0.5},
	{name: "Households", trades: "", share: 0, loading: 0.7},
}

// sectorsSheet ties the sectors together through the economy alone, which keeps the matrix valid.
func sectorsSheet() string {
	text := "[Sectors]\nSector"
	for _, s := range sectors {
		text += "," + s.name
	}
	for _, a := range sectors {
		text += "\n" + a.name
		for _, b := range sectors {
			correlation := a.loading * b.loading
			if a == b {
				correlation = 1
			}
			text += fmt.Sprintf(",%.0f%%", 100*correlation+0.01)
		}
	}
	return text + "\n"
}

func (m *maker) pick(words string) string {
	all := strings.Fields(words)
	return all[m.IntN(len(all))]
}

func (m *maker) logNormal(median, sigma, lowest, highest float64) float64 {
	for {
		if x := median * math.Exp(sigma*m.NormFloat64()); lowest <= x && x <= highest {
			return x
		}
	}
}

func thousands(x float64) float64 { return 1000 * math.Max(math.Round(x/1000), 1) }

func (m *maker) maturity(shortest, longest int) string {
	return time.Date(2026, time.October+time.Month(12*shortest+m.IntN(12*(longest-shortest)+1)), 0, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
}

func (m *maker) newObligor() string {
	m.obligors++
	return fmt.Sprintf("C%04d", m.obligors)
}

func (m *maker) newName(trades string) string {
	for {
		if name := m.pick(nameStarts) + m.pick(nameEnds) + " " + m.pick(trades); !m.names[name] {
			m.names[name] = true
			return name
		}
	}
}

// lend gives the obligor of f a term loan and up to two revolving lines.
func (m *maker) lend(f facility, limit float64, lines int) {
	f.obligor = m.newObligor()
	for i := range 1 + lines {
		size := limit / float64(1+lines) * (0.7 + 0.6*m.Float64())
		f.drawn = thousands(size)
		f.maturity = m.maturity(2, 7)
		if i > 0 {
			f.drawn = thousands(size * (0.2 + 0.6*m.Float64()))
			f.maturity = m.maturity(1, 3)
			f.undrawn = thousands(size - f.drawn)
		}
		if f.approach == "A-IRB" {
			f.lgd = m.pick("25% 30% 30% 35% 35% 40% 45%")
			if i > 0 {
				f.lgd = m.pick("40% 45% 45% 50%")
				f.ccf = m.pick("50% 60% 75%")
			}
		}
		cover := map[string]float64{"Baa": 0.0006, "Ba": 0.004, "B": 0.016, "Caa": 0.06, "D": 0.22}[f.rating]
		f.provisions = 100 * math.Round(f.drawn*cover/100)
		m.rows = append(m.rows, f)
	}
}

// quotedNames are the large borrowers that the sample has CDS quotes for.
func (m *maker) quotedNames() {
	for _, c := range []struct {
		name, sector, rating, external string
		limit                          float64 // in millions
	}{
		{name: "Alderwick Utilities", sector: "Energy", rating: "A", external: "A", limit: 110}, {
			name:     "Calloway Foods",
			sector:   "Consumer",
			rating:   "A",
			external: "A-",
			limit:    85,
		}, {
			name:     "Dunmarrow Telecom",
			sector:   "Technology",
			rating:   "Baa",
			external: "BBB+",
			limit:    95,
		},
		{name: "Elsgate Chemicals", sector: "Industrials", rating: "Baa", external: "BBB", limit: 70}, {
			name:     "Fennridge Motors",
			sector:   "Industrials",
			rating:   "Baa",
			external: "BBB-",
			limit:    90,
		}, {
			name:     "Glenhallow Energy",
			sector:   "Energy",
			rating:   "Baa",
			external: "BBB",
			limit:    75,
		},
		{name: "Harrowmere Retail", sector: "Consumer", rating: "Ba", external: "BB", limit: 48}, {
			name:     "Islecroft Steel",
			sector:   "Industrials",
			rating:   "Ba",
			external: "BB-",
			limit:    42,
		}, {
			name:     "Jorvane Airlines",
			sector:   "Transport",
			rating:   "B",
			external: "B+",
			limit:    30,
		},
		{name: "Kestrelby Property", sector: "Real estate", rating: "B", external: "B", limit: 34}, {
			name:     "Larkmount Shipping",
			sector:   "Transport",
			rating:   "Caa",
			external: "CCC+",
			limit:    14,
		},
	} {
		turnover := strconv.Itoa(100 * int(m.logNormal(40, 0.6, 8, 200)))
		m.lend(facility{name: c.name, sector: c.sector, class: "corporate", approach: "F-IRB", rating: c.rating, external: c.external, turnover: turnover}, c.limit*1e6, 1)
	}
}

func (m *maker) publicAndBanks() {
	bank := facility{name: "Brenmoor Bank", sector: "Financials", class: "bank", approach: "F-IRB", rating: "A", external: "A+", largeFinancial: "yes"}
	m.lend(bank, 90e6, 1)
	for range 13 {
		bank.name = m.newName("Bank Savings")
		bank.rating = m.pick("Aa A A A Baa Baa")
		bank.largeFinancial = m.pick("yes no no")
		bank.external = map[string]string{"Aa": "AA-", "A": "A", "Baa": "BBB+"}[bank.rating]
		m.lend(bank, m.logNormal(30e6, 0.5, 8e6, 70e6), m.IntN(2))
	}
	for i, rating := range strings.Fields("Aa Aa A A Baa") {
		external := map[string]string{"Aa": "AA", "A": "A+", "Baa": "BBB"}[rating]
		m.lend(facility{name: fmt.Sprintf("Sovereign %c", 'A'+i), sector: "Government", class: "sovereign", approach: "F-IRB", rating: rating, external: external}, 150e6/float64(1+i), 0)
	}
}

// company lends in proportion to turnover, which is in millions.
func (m *maker) company(turnover float64, rating string) {
	var choices []int
	for i, s := range sectors {
		for range s.share {
			choices = append(choices, i)
		}
	}
	s := sectors[choices[m.IntN(len(choices))]]
	f := facility{name: m.newName(s.trades), sector: s.name, class: "corporate", approach: "A-IRB", rating: rating, turnover: strconv.Itoa(int(turnover))}
	if (rating == "B" || rating == "Caa") && m.IntN(14) == 0 {
		f.rating = "D"
		f.defaulted = "yes"
	}
	m.lend(f, m.logNormal(0.11, 0.45, 0.03, 0.3)*turnover*1e6, m.IntN(5)/2)
}

// household is a private client, whose PD comes from a scorecard and not from a rating.
func (m *maker) household() {
	f := facility{obligor: m.newObligor(), sector: "Households", approach: "A-IRB"}
	switch kind := m.IntN(10); {
	case kind < 7:
		f.class = "residential mortgage"
		f.pd = m.pick("0.10% 0.15% 0.25% 0.25% 0.40% 0.80% 2.00%")
		f.lgd = m.pick("10% 12% 15% 20%")
		f.drawn = thousands(m.logNormal(1.1e6, 0.6, 2e5, 5e6))
		f.maturity = m.maturity(8, 25)
	case kind < 9:
		f.class = "other retail"
		f.pd = m.pick("0.50% 1.00% 1.00% 2.50% 6.00%")
		f.lgd = m.pick("35% 45% 55%")
		f.drawn = thousands(m.logNormal(2.5e5, 0.6, 3e4, 9e5))
		f.maturity = m.maturity(1, 6)
	default:
		f.class = "QRRE"
		f.pd = m.pick("0.60% 1.50% 4.00%")
		f.lgd = "75%"
		f.ccf = "60%"
		f.drawn = thousands(m.logNormal(15e3, 0.6, 2e3, 5e4))
		f.undrawn = thousands(m.logNormal(25e3, 0.4, 5e3, 5e4))
		f.maturity = m.maturity(1, 2)
	}
	f.name = "Private client " + f.obligor[1:]
	m.rows = append(m.rows, f)
}
