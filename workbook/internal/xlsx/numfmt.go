package xlsx

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// shownByStyle classifies the number format of every cell style.
func shownByStyle(styles *document) []Shown {
	custom := make(map[int]Shown)
	for _, e := range styles.root.child("numFmts").all("numFmt") {
		if id, err := strconv.Atoi(e.attr("numFmtId")); err == nil {
			custom[id] = classifyFormat(e.attr("formatCode"))
		}
	}
	var all []Shown
	for _, xf := range styles.root.child("cellXfs").all("xf") {
		id, _ := strconv.Atoi(xf.attr("numFmtId"))
		shown, ok := custom[id]
		if !ok {
			shown = builtinFormat(id)
		}
		all = append(all, shown)
	}
	return all
}

// builtinFormat follows ECMA-376 part 1, 18.8.30, East Asian dates included.
func builtinFormat(id int) Shown {
	switch {
	case id == 9 || id == 10:
		return Percent
	case 14 <= id && id <= 22, 27 <= id && id <= 36, 45 <= id && id <= 47, 50 <= id && id <= 58:
		return asDate
	}
	return Plain
}

// formatLiteral matches what a format code prints as it is, or not at all:
// quoted text, an escaped character, padding, a colour or a locale.
var formatLiteral = regexp.MustCompile(`"[^"]*"|\\.|[_*].|\[[^\]]*\]`)

// scaling matches a comma after the last digit, which divides what is shown by a thousand.
var scaling = regexp.MustCompile(`^[^;]*[0#],+[^0#,;]*(;|$)`)

func classifyFormat(code string) Shown {
	var label strings.Builder
	bare := strings.ToLower(formatLiteral.ReplaceAllStringFunc(code, func(s string) string {
		if s[0] == '"' || s[0] == '\\' {
			label.WriteString(strings.ToLower(strings.Trim(s, `"\`)))
		}
		return ""
	}))
	switch {
	case strings.Contains(bare, "%"):
		return Percent
	case strings.ContainsAny(bare, "dmyhs") && !strings.ContainsAny(bare, "#?") && !strings.Contains(bare, "standard"):
		return asDate
	case strings.Contains(label.String(), "%"):
		return PercentSign
	case strings.HasPrefix(strings.TrimSpace(label.String()), "bp"):
		return BasisPoints
	case scaling.MatchString(bare):
		if strings.Contains(bare, ",,") {
			return Millions
		}
		return Thousands
	case slices.Contains([]string{"m", "mo", "mths", "months"}, strings.TrimSpace(label.String())):
		return Months
	case len(code) > 1 && len(code) < 32 && strings.Trim(code, "0") == "":
		return padded + Shown(len(code))
	}
	return Plain
}
