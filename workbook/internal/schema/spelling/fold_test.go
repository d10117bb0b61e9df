package spelling

import "testing"

func TestIsMisspelling(t *testing.T) {
	for _, c := range []struct {
		header, name string
		want         bool
	}{
		{"Maturty", "Maturity", true},
		{"LDG", "LGD", true},
		{"Ccy", "CCF", false},
		{"Collatersl value", "Collateral value", true},
		{"Ccy rate", "CCF rate", false},
		{"Borrower_Zip", "Borrower ID", false},
		{"Guarantor LDG", "Guarantor LGD", true},
		{"Guarantor LTD", "Guarantor LGD", false},
		{"Dating", "Rating", false},
	} {
		if got := IsMisspelling(c.header, c.name); got != c.want {
			t.Errorf("%s for %s: %v", c.header, c.name, got)
		}
	}
}
