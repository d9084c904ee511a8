package bound

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/oddmath/oddmath/core/internal/taylor"
	"github.com/oddmath/oddmath/core/kernel"
)

// problem is an approximation of a function of an x from 1 to 2, with an absolute error.
func problem(exact func(x Real) Real, words func(x *kernel.Node) []*kernel.Node) *Problem {
	b := kernel.NewBuilder(kernel.F64, "")
	x := b.Param("x", b.Float)
	return &Problem{
		Regions: []Region{{Inputs: []Input{{Node: x, Range: taylor.Interval{Low: 1, High: 2}, Bits: 53}}}},
		Words:   words(x), Size: b.Number(1), Exact: func(m Reals) Real { return exact(m.Value(x)) },
	}
}

func wantError(t *testing.T, p *Problem, least, most float64) {
	t.Helper()
	if got, err := p.Derive(t.Context()); err != nil || got.Error < least || got.Error > most {
		t.Errorf("the bound is 2^%.1f (%v), want one from 2^%.0f to 2^%.0f", math.Log2(got.Error), err, math.Log2(least), math.Log2(most))
	}
}

func wantRefusal(t *testing.T, p *Problem, cause string) {
	t.Helper()
	if _, err := p.Derive(t.Context()); !errors.Is(err, ErrNoBound) || !strings.Contains(err.Error(), cause) {
		t.Errorf("got %v, want %q", err, cause)
	}
}

func plusFour(x Real) Real { return x.Add(x.with(constant(4))) }

func TestASumTakesBackItsRoundingErrorOnlyWithItsLowWord(t *testing.T) {
	fast2Sum := func(x *kernel.Node) []*kernel.Node {
		high := x.Number(4).Add(x)
		return []*kernel.Node{high, x.Number(4).Sub(high).Add(x)}
	}
	wantError(t, problem(plusFour, fast2Sum), 0, 0x1p-100)
	wantError(t, problem(plusFour, func(x *kernel.Node) []*kernel.Node { return fast2Sum(x)[:1] }), 0x1p-50, 0x1p-49)
}

// A compiler may fuse the product into only one of the two sums.
func TestAProductThatRoundsIsNotTheSameInEachSum(t *testing.T) {
	zero := func(x Real) Real { return x.with(constant(0)) }
	square := func(x Real) Real { return x.with(x.r.product(x.number, x.number)) }
	wantError(t, problem(zero, func(x *kernel.Node) []*kernel.Node {
		product := x.Mul(x)
		return []*kernel.Node{product.Plus(-2).Sub(product.Plus(-1.5)).Plus(0.5)}
	}), 0x1p-51, 0x1p-48)
	wantError(t, problem(square, func(x *kernel.Node) []*kernel.Node {
		head := x.Bits().Mask(1<<64 - 1<<27).FromBits()
		return []*kernel.Node{head.Mul(head), x.Sub(head).Mul(x.Add(head))}
	}), 0x1p-78, 0x1p-71)
}

// The builder folds a product by 1 away, so no step stands for the polynomial.
func TestAPolynomialThatIsFoldedAwayStillCounts(t *testing.T) {
	wantError(t, problem(Real.Atan, func(x *kernel.Node) []*kernel.Node { return []*kernel.Node{x.Times(1)} }), 2-math.Atan(2), 1)
}

func TestEveryRowOfATableIsCompared(t *testing.T) {
	for wrong, least := range map[int]float64{-1: 0, 0: 0x1p-30, 5: 0x1p-30, 7: 0x1p-30} {
		table := &kernel.Table{Type: kernel.F64, Columns: 1}
		for j := range 8 {
			table.Cells = append(table.Cells, math.Float64bits(5+float64(j)/8))
		}
		if wrong >= 0 {
			table.Cells[wrong] += 1 << 20
		}
		wantError(t, problem(plusFour, func(x *kernel.Node) []*kernel.Node {
			b := kernel.NewBuilder(kernel.F64, "")
			row := x.Bits().Shr(49).Mask(7)
			return []*kernel.Node{b.Lookup(table, row, 0), x.Bits().Mask(1<<49 - 1).Add(x.Number(1).Bits()).FromBits().Plus(-1)}
		}).below(2), least, max(2*least, 0x1p-53))
	}
}

// below ends the problem's inputs just short of a number.
func (p *Problem) below(limit float64) *Problem {
	p.Regions[0].Inputs[0].Range.High = math.Nextafter(limit, 0)
	return p
}

func TestWhatStandsInTheWayIsNamed(t *testing.T) {
	one := func(step func(x *kernel.Node) *kernel.Node) *Problem {
		return problem(plusFour, func(x *kernel.Node) []*kernel.Node { return []*kernel.Node{step(x).Named("culprit", "")} })
	}
	claimed := one(func(x *kernel.Node) *kernel.Node { return x.Mul(x) })
	claimed.Claims = claimed.Words
	wantRefusal(t, claimed, `the step "culprit" is marked exact, but may round`)
	wantRefusal(t, one(func(x *kernel.Node) *kernel.Node { return x.Bits().Mul(x.Bits()).FromBits() }),
		`a part of the step "culprit" is an integer operation that the bound has no rule for`)
	wantRefusal(t, one(func(x *kernel.Node) *kernel.Node { return x.Number(1).Div(x.Plus(-1.5)) }),
		`the step "culprit" has an operand too near a singular point`)
	wantRefusal(t, one(func(x *kernel.Node) *kernel.Node { return x.Times(0x1p1023) }), `the step "culprit" may overflow`)
}

// relative is an approximation with a relative error, for an x in a range.
func relative(low, high float64, exact func(x Real) Real, word func(x *kernel.Node) *kernel.Node) *Problem {
	p := problem(exact, func(x *kernel.Node) []*kernel.Node { return []*kernel.Node{word(x)} })
	p.Size, p.Regions[0].Inputs[0].Range, p.Regions[0].Inputs[0].Bits = nil, taylor.Interval{Low: low, High: high}, 24
	return p
}

func TestARelativeErrorIsBoundedUpToAZeroOfTheFunction(t *testing.T) {
	const most = 0x1p-10 // of x - 1, which is off log x by half its square
	wantError(t, relative(1-most, 1+most, Real.Log, func(x *kernel.Node) *kernel.Node { return x.Plus(-1) }), most/2, most)
	wantRefusal(t, relative(1-most, 1+most, Real.Log, func(x *kernel.Node) *kernel.Node { return x.Plus(-1 - 0x1p-20) }), "can be 0")
}

func TestAPowerOfTwoIsCarriedAsAFactor(t *testing.T) {
	power := func(most float64, word func(scale, r *kernel.Node) *kernel.Node) *Problem {
		var scale *kernel.Node
		p := relative(-most, most, func(x Real) Real { return x.Times(ln2).ScaledExp() }, func(x *kernel.Node) *kernel.Node {
			sum := x.NearestSum(x.Type.Shift())
			scale = sum.Bits().Shl(52).Add(x.Number(1).Bits()).FromBits().Named("scale", "")
			return word(scale, x.Sub(sum.Plus(-x.Type.Shift())).Times(math.Ln2)).Named("result", "")
		})
		p.Power = scale
		return p
	}
	linear := func(scale, r *kernel.Node) *kernel.Node { return scale.Mul(r).Add(scale) }
	worst := math.Sqrt(0.5)/(1-math.Ln2/2) - 1
	wantError(t, power(900, linear), worst, 1.25*worst)
	wantRefusal(t, power(1100, linear), `the step "scale" may not give a positive normal number`)
	wantRefusal(t, power(900, func(scale, r *kernel.Node) *kernel.Node { return r.Add(scale) }), "adds numbers of different scales")
}

func TestASummaryPassesOnItsErrorWithinItsDomain(t *testing.T) {
	var high, low *kernel.Node
	part := problem(plusFour, func(x *kernel.Node) []*kernel.Node {
		high = x.Number(4).Add(x)
		low = x.Number(4).Sub(high).Add(x).Plus(0x1p-70)
		return []*kernel.Node{high, low}
	})
	result, err := part.Derive(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	x := part.Regions[0].Inputs[0]
	whole := *part
	whole.Words = []*kernel.Node{high.Times(4), low.Times(4)}
	whole.Summaries = []*Summary{{Argument: x.Node, High: high, Low: low, Exact: plusFour, Domain: x.Range, Result: result}}
	whole.Exact = func(m Reals) Real { return plusFour(m.Value(x.Node)).Mul(m.real(constant(4))) }
	wantError(t, &whole, 0x1p-68, 0x1p-67)

	whole.Summaries[0].Exact = nil
	whole.Exact = func(m Reals) Real { return m.Approximated(high).Mul(m.real(constant(4))) }
	wantError(t, &whole, 0x1p-68, 0x1p-67)

	whole.Summaries[0].Domain.High = 1.5
	wantRefusal(t, &whole, "may have an argument that its own bound does not cover")
}
