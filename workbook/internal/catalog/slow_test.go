//go:build slow

package catalog_test

func init() { isThorough = true }
