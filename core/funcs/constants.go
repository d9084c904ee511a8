package funcs

import (
	"math"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/internal/precise"
)

var (
	inf = math.Inf(1)
	nan = format.QuietNaN()

	one  = precise.Of(1)
	pi   = precise.Pi(precise.DefaultBits)
	ln2  = precise.Ln2(precise.DefaultBits)
	ln10 = precise.Ln10(precise.DefaultBits)
)

// twoTables is the table budget of a function that joins two reductions.
const twoTables = 8 << 10
