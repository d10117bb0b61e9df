package book

import (
	"slices"

	"creditsheet/workbook/internal/schema"
)

// Enum ties the options of a Choice column to values of package capital.
type Enum[T ~uint8] []member[T]

type member[T ~uint8] struct {
	value T
	schema.Option
}

// is makes the option of that name, and of any other spellings, stand for a value.
func is[T ~uint8](value T, name string, also ...string) member[T] {
	return member[T]{value, option(name, also...)}
}

func (e Enum[T]) options() []schema.Option {
	options := make([]schema.Option, len(e))
	for i, m := range e {
		options[i] = m.Option
	}
	return options
}

// only gives the members that have the values, in the order of the values.
func (e Enum[T]) only(values ...T) Enum[T] {
	var kept Enum[T]
	for _, value := range values {
		kept = append(kept, e[e.index(value)])
	}
	return kept
}

func (e Enum[T]) index(value T) int {
	return slices.IndexFunc(e, func(m member[T]) bool { return m.value == value })
}

// Value gives the value of the option that has the name, or the zero value.
func (e Enum[T]) Value(name string) T {
	for i := range e {
		if e[i].Name == name {
			return e[i].value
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

// Names lists the names by value. A value that has no option has "".
func (e Enum[T]) Names() []string {
	var names []string
	for _, m := range e {
		for len(names) <= int(m.value) {
			names = append(names, "")
		}
		names[m.value] = m.Name
	}
	return names
}
