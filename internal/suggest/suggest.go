// Package suggest words the error for a name that is not in a known set.
package suggest

import (
	"fmt"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Unknown returns an error that names the value and the nearest valid one.
func Unknown(kind, value string, valid []string) error {
	distance := func(name string) int { return levenshtein.ComputeDistance(strings.ToLower(value), name) }
	nearest := slices.MinFunc(valid, func(a, b string) int { return distance(a) - distance(b) })
	return fmt.Errorf("unknown %s %q; did you mean %q?", kind, value, nearest)
}
