package forms

import "regexp"

var leiForm = regexp.MustCompile(`^[0-9A-Z]{18}[0-9]{2}$`)

// IsLEI checks the form and the check digits of ISO 17442: with A to Z read as
// 10 to 35, the code leaves 1 when divided by 97.
func IsLEI(code string) bool {
	remainder := 0
	for _, c := range code {
		if c >= 'A' {
			remainder = (100*remainder + int(c-'A') + 10) % 97
		} else {
			remainder = (10*remainder + int(c-'0')) % 97
		}
	}
	return leiForm.MatchString(code) && remainder == 1
}
