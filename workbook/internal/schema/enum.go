package schema

import "slices"

// Enum ties each option of a Choice column to the value that it stands for, so
// that the order of the options need not follow the order of the values.
type Enum[T ~int | ~uint8] []EnumOption[T]

// EnumOption is an option and the value that it stands for.
type EnumOption[T ~int | ~uint8] struct {
	Value T
	Option
}

// Is makes the option of that name, and of any other spellings, stand for a value.
func Is[T ~int | ~uint8](value T, name string, also ...string) EnumOption[T] {
	return EnumOption[T]{Value: value, Option: Option{Name: name, Also: also}}
}

// Options gives the Choices of the column.
func (e Enum[T]) Options() []Option {
	options := make([]Option, len(e))
	for i, o := range e {
		options[i] = o.Option
	}
	return options
}

// Only gives the options that have the values, in the order of the values.
func (e Enum[T]) Only(values ...T) Enum[T] {
	var kept Enum[T]
	for _, value := range values {
		kept = append(kept, e[e.index(value)])
	}
	return kept
}

func (e Enum[T]) index(value T) int {
	return slices.IndexFunc(e, func(o EnumOption[T]) bool { return o.Value == value })
}

// Value gives the value of the option that has the name, or the zero value.
func (e Enum[T]) Value(name string) T {
	for i := range e {
		if e[i].Name == name {
			return e[i].Value
		}
	}
	return 0
}

// Name gives the name of a value's option, or "".
func (e Enum[T]) Name(value T) string {
	if i := e.index(value); i >= 0 {
		return e[i].Name
	}
	return ""
}
