package proof

import (
	"embed"

	"github.com/oddmath/oddmath/internal/fingerprint"
)

// Proofs rest on this package, so a change to it must put stored ones out of date.
//
//go:embed *.go
var source embed.FS

func init() { fingerprint.Prover.Add("proof", source) }
