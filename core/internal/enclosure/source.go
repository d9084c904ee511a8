package enclosure

import (
	"embed"
	"maps"
	"slices"

	"github.com/oddmath/oddmath/core/internal/formula"
	"github.com/oddmath/oddmath/internal/fingerprint"
)

//go:embed *.go
var source embed.FS

// sources are kept apart from the prover's, so that a change here puts only the proofs of definitions out of date.
var sources fingerprint.Sources

func init() {
	sources.Add("enclosure", source)
	sources.Add("formula", formula.Source)
}

// Fingerprint identifies the definition, and the code that gives it its values.
func (o *Oracle) Fingerprint() string {
	text := o.Body.String() + sources.Of("", "", "enclosure.New", ".Odd", ".OddRun", ".Define")
	for _, name := range slices.Sorted(maps.Keys(o.Builtins)) { // which give the exact cases, and bring in package precise
		text += fingerprint.Prover.Of("oracle", name)
	}
	return text
}
