package oracle

import (
	"math"
	"sync"

	"github.com/oddmath/oddmath/internal/precise"
)

// twofold is the number hi + lo, where lo is within the last place of hi. It serves the estimates
// that cancel or that feed an exponential. Each operation is within 2^-102 of its larger operand
// for a sum, and of its result otherwise (Dekker, 1971).
type twofold struct{ hi, lo float64 }

// fusedProduct is called through a variable, so that the only fused instructions are those of package math.
var fusedProduct = math.FMA

func twofoldOf(v precise.Real) twofold {
	hi, rest := v.Split(53)
	return twofold{hi, rest.Float()}
}

// exactSum returns a + b with nothing lost.
func exactSum(a, b float64) twofold {
	hi := a + b
	fromB := hi - a
	return twofold{hi, (a - (hi - fromB)) + (b - fromB)}
}

func (a twofold) neg() twofold { return twofold{-a.hi, -a.lo} }

func (a twofold) plus(b twofold) twofold {
	s := exactSum(a.hi, b.hi)
	return exactSum(s.hi, s.lo+(a.lo+b.lo))
}

func (a twofold) times(b twofold) twofold {
	hi := float64(a.hi * b.hi)
	return exactSum(hi, mulAdd(a.hi, b.lo, mulAdd(a.lo, b.hi, fusedProduct(a.hi, b.hi, -hi))))
}

func (a twofold) over(b twofold) twofold {
	hi := a.hi / b.hi
	return exactSum(hi, mulAdd(-hi, b.lo, fusedProduct(-hi, b.hi, a.hi)+a.lo)/b.hi)
}

// twofoldLogs holds log(1/2 + j/64), and then log 2.
var twofoldLogs = sync.OnceValue(func() (table *[logSteps + 1]twofold) {
	table = new([logSteps + 1]twofold)
	for j := range logSteps {
		table[j] = twofoldOf(precise.Of(0.5 + float64(float64(j)/logSteps)).Log())
	}
	table[logSteps] = twofoldOf(precise.Ln2(precise.DefaultBits))
	return table
})

// logarithm follows log, for a positive a. The part of the series that is left to float64 is below
// 2^-38 and 2^-31 of the result, so the error is below 2^-88 and 2^-81 of the result.
func (a twofold) logarithm() twofold {
	e, hi := splitExponent(a.hi)
	j, table := nearest(hi*logSteps), twofoldLogs()
	m, c := twofold{hi, math.Ldexp(a.lo, -e)}, twofold{hi: float64(j / logSteps)}
	z := m.plus(c.neg()).over(m.plus(c))
	square := z.times(z)
	rest := float64(square.hi * cubic(square.hi, 2./5, 2./7, 2./9, 2./11))
	twiceAtanh := twofold{2, 0}.plus(square.times(twoThirds.plus(twofold{hi: rest}))).times(z)
	return table[logSteps].times(twofold{hi: float64(e)}).plus(table[int(j)-logSteps/2]).plus(twiceAtanh)
}

var twoThirds = twofoldOf(precise.Of(2).Over(3))

// exponential returns e^a within 7u, for |a| up to 700.
func (a twofold) exponential() float64 {
	y := exp(a.hi)
	return mulAdd(y, a.lo, y)
}
