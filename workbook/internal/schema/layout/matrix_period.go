package layout

import (
	"regexp"
	"strconv"
	"strings"

	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/spelling"
)

// Period is the span of time that a title gives to a matrix.
type Period struct {
	parse.Term
	Title     string // the text that names the period; "" if none does
	certainty certainty
}

// certainty ranks the ways in which a title speaks of a span of time.
type certainty uint8

const (
	notThePeriod certainty = iota // "Annual default study"
	ofTheData                     // "monthly cohorts"
	byAdjective                   // "monthly", and "20-year average"
	byNumber                      // "three-year"
	converted                     // "annualised"
)

// IsStated reports whether a title names a period.
func (p Period) IsStated() bool { return p.certainty != notThePeriod }

// IsOneYear reports whether a title names the period of one year.
func (p Period) IsOneYear() bool { return p.IsStated() && p.Years == 1 }

// longestPeriod keeps a calendar year from being read as a number of years.
const longestPeriod = 30

var (
	digitsOrLetters = regexp.MustCompile(`[0-9]+(?:[.,][0-9]+)?|[^0-9.,\s\pP]+`)

	numberWords = map[string]string{
		"one": "1", "two": "2", "three": "3", "four": "4", "five": "5", "six": "6", "seven": "7", "eight": "8", "nine": "9", "ten": "10",
		"twelve": "12", "fifteen": "15", "eighteen": "18", "twenty": "20", "half": "0.5", "un": "1", "trois": "3", "cinq": "5", "drei": "3", "funf": "5",
	}
	periodUnits = tenorsByWord(map[string]string{
		"Y": "y yr yrs year years jahr jahre jahres an ans ano anos anno anni jaar",
		"M": "m mo mth mths month months monat monate monats mois mes meses mesi maanden",
		"Q": "quarter quarters", "W": "week weeks", "D": "day days",
	})
	periodAdjectives = tenorsByWord(map[string]string{
		"1Y": "annual yearly annuelle annuel anual annuale jahrliche jahrlich einjahres einjahrige jaarlijkse",
		"6M": "semiannual halfyearly semestrielle semestral semestrale halbjahrliche",
		"3M": "quarterly trimestrielle trimestriel trimestral trimestrale vierteljahrliche quartalsweise",
		"1M": "monthly mensuelle mensuel mensual mensile monatliche monatlich maandelijkse",
		"1W": "weekly", "1D": "daily",
	})

	wordsOfPublications = spelling.WordSet("report reporting study review update default global pack of history window sample ended ending")
	wordsOfData         = spelling.WordSet("cohort cohorts data snapshots observations spacing frequency pools")
	wordsBeforeOthers   = spelling.WordSet("last past latest trailing")
)

func tenorsByWord(words map[string]string) map[string]string {
	all := make(map[string]string)
	for tenor, list := range words {
		for word := range strings.FieldsSeq(list) {
			all[word] = tenor
		}
	}
	return all
}

// titleWords splits a title into folded words and numbers, also where they touch, as in 5Y.
func titleWords(title string) []string {
	words := spelling.Each(digitsOrLetters.FindAllString(spelling.Shortened(title, 400), -1), func(word string) string {
		if spelling.HasDigit(word) {
			return strings.Replace(word, ",", ".", 1)
		}
		return spelling.Fold(word)
	})
	joined := strings.NewReplacer("semi annual", "semiannual", "half yearly", "halfyearly").Replace(strings.Join(words, " "))
	return strings.Fields(joined)
}

// PeriodIn gives the period that a title names most surely. Of two that are
// equally sure it takes the one that is not a year, so that the user is asked.
func PeriodIn(title string) Period {
	var best Period
	words := titleWords(title)
	for i := range words {
		p, _ := periodAt(words, i)
		if p.certainty > best.certainty || p.certainty == best.certainty && best.IsOneYear() {
			best = p
			best.Title = spelling.Shortened(spelling.Tidy(title), 80)
		}
	}
	return best
}

// WithoutPeriod gives the words of a name that do not speak of a period: "matrix" for "5Y matrix".
func WithoutPeriod(name string) string {
	var rest []string
	words := titleWords(name)
	for i := 0; i < len(words); {
		_, length := periodAt(words, i)
		if length == 0 {
			rest = append(rest, words[i])
		}
		i += max(length, 1)
	}
	return strings.Join(rest, " ")
}

// periodAt reads the period whose words start at words[i], and counts those words.
func periodAt(words []string, i int) (p Period, length int) {
	word := func(k int) string {
		if k < 0 || k >= len(words) {
			return ""
		}
		return words[k]
	}
	term, ok := spanOf(word(i), word(i+1))
	if !ok && len(word(i)) > 3 && i+2 == len(words) {
		term, ok = spanOf(word(i+1), word(i)) // "Year 3", "Horizon (months) 6"
	}
	switch {
	case ok:
		p = Period{Term: term, certainty: byNumber}
		length = 2
	case word(i) == "annualised" || word(i) == "annualized":
		return Period{Term: parse.Term{Months: 12, Years: 1}, certainty: converted}, 1
	case periodAdjectives[word(i)] != "":
		term, _ = parse.Tenor(periodAdjectives[word(i)])
		p = Period{Term: term, certainty: byAdjective}
		length = 1
	default:
		return Period{}, 0
	}
	before := word(i - 1)
	switch after := word(i + length); {
	case after == "default" && word(i+length+1) != "study": // "five-year default and transition rates"
	case after == "global" && length == 2:
	case wordsOfPublications[after], wordsBeforeOthers[before], parse.IsCurrency(before) && word(i+1) == "m":
		return Period{}, 0
	case wordsOfData[after]:
		p.certainty = ofTheData
	case after == "average":
		p.certainty = byAdjective
	}
	return p, length
}

// spanOf reads a number and a unit of time.
func spanOf(number, unit string) (parse.Term, bool) {
	if digits, ok := numberWords[number]; ok {
		number = digits
	}
	count, err := strconv.ParseFloat(number, 64)
	letter := periodUnits[unit]
	if err != nil || letter == "" {
		return parse.Term{}, false
	}
	if letter == "Q" {
		count *= 3
		letter = "M"
	}
	term, ok := parse.Tenor(strconv.FormatFloat(count, 'f', -1, 64) + letter)
	return term, ok && term.Years > 0 && term.Years <= longestPeriod
}
