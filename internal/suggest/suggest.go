// Package suggest words the error for a name that is not in a known set.
package suggest

import (
	"fmt"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Unknown returns an error that names the value, and any valid one that it may be a slip for.
func Unknown(kind, value string, valid []string) error {
	if near, ok := nearest(value, valid); ok {
		return fmt.Errorf("unknown %s %q; did you mean %q?", kind, value, near)
	}
	return fmt.Errorf("unknown %s %.80q", kind, value)
}

// NotAmong is Unknown for a few valid values. If none is near, it lists them.
func NotAmong(kind, value string, valid []string) error {
	if _, ok := nearest(value, valid); ok {
		return Unknown(kind, value, valid)
	}
	return fmt.Errorf("%w; choose %s", Unknown(kind, value, valid), Either(valid))
}

// Either joins names as in "a, b or c".
func Either(names []string) string {
	last := len(names) - 1
	if last < 1 {
		return strings.Join(names, "")
	}
	return strings.Join(names[:last], ", ") + " or " + names[last]
}

// nearest allows one slip, and one more for each five letters. Failing that, it takes a name that
// is the value spelt out or cut short.
func nearest(value string, valid []string) (name string, ok bool) {
	const lettersPerSlip, leastStem, longest = 5, 4, 80
	bare := func(name string) string { return strings.TrimLeft(strings.ToLower(strings.TrimSpace(name)), "-.") }
	typed := bare(value)
	if len(typed) < 2 || len(typed) > longest {
		return "", false
	}
	least := 2 + (len(typed)-1)/lettersPerSlip
	for _, one := range valid {
		if n := slips(typed, bare(one)); n < least && (n < 2 || n < len(bare(one))/2) {
			name, least = one, n
		}
	}
	if name != "" {
		return name, true
	}
	stemmed := slices.DeleteFunc(slices.Clone(valid), func(one string) bool {
		one = bare(one)
		return min(len(one), len(typed)) < leastStem || !strings.HasPrefix(one, typed) && !strings.HasPrefix(typed, one)
	})
	return strings.Join(stemmed, ""), len(stemmed) == 1
}

// slips is the edit distance, with a swap of two neighbours counted once.
func slips(typed, name string) int {
	least := levenshtein.ComputeDistance(typed, name)
	for i := 1; i < len(typed); i++ {
		swapped := []byte(typed)
		swapped[i-1], swapped[i] = swapped[i], swapped[i-1]
		least = min(least, 1+levenshtein.ComputeDistance(string(swapped), name))
	}
	return least
}
