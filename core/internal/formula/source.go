package formula

import "embed"

// Source is this package's code. Proofs of definitions rest on it.
//
//go:embed *.go
var Source embed.FS
