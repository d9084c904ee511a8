package oracle

import "github.com/oddmath/oddmath/internal/core/traits"

// These have no exported variable. funcs.Lookup finds them. An init function would put them all
// into the fingerprint of each.
var _ = list(
	sqrt, rsqrt, inverseSinh, inverseCosh, inverseTanh, tanpi, asinpi, acospi, atanpi, exp2m1, exp10m1, log2p1, log10p1,
	erfc, lgamma, tgamma, silu, softplus, gelu, gelutanh,
)

func list(functions ...*Function) int {
	for _, f := range functions {
		traits.Oracles[f.Name] = f
	}
	return len(functions)
}
