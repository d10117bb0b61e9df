package grade

import (
	"slices"
	"strings"
	"testing"
)

func TestFind(t *testing.T) {
	const moodys, sp, notched, own = "Aaa Aa A Baa Ba B Caa Ca-C", "AAA AA A BBB BB B CCC", "A+ A A- BBB+ BBB BBB-", "A B C E F"
	for _, c := range []struct {
		scale, label, want string
		exact              bool
	}{
		{moodys, "BBB", "Baa", true}, {moodys, "baa3", "Baa", false}, {moodys, "CC", "Ca-C", true}, {moodys, "CCC−", "Caa", false},
		{sp, "Ba1", "BB", false}, {sp, "Ca", "CCC", false}, {sp, "CCC/C", "CCC", false}, {sp, "AA- *-", "AA", false}, {sp, "A (sf)", "A", true},
		{notched, "Baa1", "BBB+", true}, {notched, "Baa", "BBB", true}, {notched, "BB", "", false},
		{own, "b", "B", true}, {own, "B+", "", false}, {sp, "7", "", false}, {own, "A2", "", false},
		{sp, "BBB/Ba1", "", false}, {sp, "BBB-/Baa3", "BBB", false}, {moodys, "CCC/C", "Caa", false}, {sp, "A-1", "", false},
		{notched, "BBB+/Stable", "BBB+", true}, {notched, "A- negative", "A-", true}, {notched, "(P)Baa1 (sf)", "BBB+", true},
		{notched, "BBB (low)", "BBB-", true}, {notched, "A+u", "A+", true}, {notched, "ＢＢＢ", "BBB", true}, {notched, "BBB‑", "BBB-", true},
	} {
		scale := Scale(strings.Fields(c.scale))
		i, exact, ok := scale.Find(c.label)
		if ok != (c.want != "") || ok && (scale[i] != c.want || exact != c.exact) {
			t.Errorf("%s in %s: got %s, exact %v, found %v", c.label, c.scale, scale[i], exact, ok)
		}
	}
}

func TestIsDefault(t *testing.T) {
	for label, want := range map[string]bool{"D": true, "Def.": true, "In default": true, "SD": true, "DDD": true, "D+": false, "D-": false, "C": false, "": false} {
		if IsDefault(label) != want {
			t.Errorf("%q: want %v", label, want)
		}
	}
}

func TestCompare(t *testing.T) {
	want := []string{"Aaa", "A+", "BBB", "Ca-C", "2", "10", "D", ""}
	got := slices.Clone(want)
	slices.Reverse(got)
	slices.SortFunc(got, Compare)
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}
