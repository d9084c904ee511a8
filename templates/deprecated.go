package templates

import (
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
)

// GoPlain is GoValue for the function with a name.
//
// Deprecated: use GoValue.
func GoPlain(name, qualifier, element string) string {
	f, err := funcs.Find(name)
	if err != nil {
		return qualifier + kernel.Capital(name)
	}
	return GoValue(f, qualifier, element)
}
