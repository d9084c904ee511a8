package enclosure

import (
	"math"
	"math/big"

	"github.com/oddmath/oddmath/core/internal/formula"
	"github.com/oddmath/oddmath/internal/precise"
)

// multiple is a rational number times an irrational one that has a name. Curves are often scaled by their own value at
// an end, as in tanh(2x)/tanh(2). No precision shows that such a quotient is exactly 1, but the names do.
type multiple struct {
	factor *big.Rat
	name   string
	// logOf, if the number is the logarithm of a fraction, is that fraction.
	logOf *big.Rat
}

func named(name string) *multiple { return &multiple{factor: big.NewRat(1, 1), name: name} }

// times takes nil too.
func (m *multiple) times(v *big.Rat) *multiple {
	if m == nil {
		return nil
	}
	return &multiple{new(big.Rat).Mul(m.factor, v), m.name, m.logOf}
}

// over returns m/n if that is found to be rational, and otherwise nil.
func (m *multiple) over(n *multiple) *big.Rat {
	ratio := new(big.Rat).Quo(m.factor, n.factor)
	switch {
	case m.name == n.name:
		return ratio
	case m.logOf == nil || n.logOf == nil:
		return nil
	}
	log := func(v *big.Rat) precise.Real { return precise.FromBig(ofFraction(v, 128).low).Log() }
	above, below := log(m.logOf), log(n.logOf)
	if below.Sign() == 0 {
		return nil
	}
	if p, q := nearFraction(above.Div(below).Float(), 1<<6); math.Abs(p) < 1<<20 {
		guess := big.NewRat(int64(p), int64(q))
		if power := rationalPower(n.logOf, guess); power != nil && power.Cmp(m.logOf) == 0 {
			return ratio.Mul(ratio, guess)
		}
	}
	return nil
}

// ofMultiples returns the result of Add, Mul or Div if the names show that it is rational, or else what it is a multiple of.
// Both may be nil.
func ofMultiples(op formula.Op, a, b value) (*big.Rat, *multiple) {
	switch m, n := a.multiple, b.multiple; {
	case op == formula.Mul && a.kind == rational:
		return nil, n.times(a.fraction)
	case op == formula.Mul && b.kind == rational:
		return nil, m.times(b.fraction)
	case op == formula.Div && b.kind == rational:
		return nil, m.times(new(big.Rat).Inv(b.fraction))
	case op == formula.Mul || m == nil || n == nil:
		return nil, nil
	}
	ratio := a.multiple.over(b.multiple)
	switch {
	case ratio == nil || op == formula.Div:
		return ratio, nil
	case ratio.Add(ratio, big.NewRat(1, 1)).Sign() == 0:
		return ratio, nil
	}
	return nil, b.multiple.times(ratio)
}

// nearFraction returns the last convergent p/q of v's continued fraction whose q is within a limit.
func nearFraction(v, limit float64) (p, q float64) {
	p, q = math.Floor(v), 1
	for before, under, rest := 1.0, 0.0, v-p; rest != 0; {
		whole := math.Floor(1 / rest)
		if !(float64(whole*q)+under <= limit) {
			break
		}
		p, q, before, under, rest = float64(whole*p)+before, float64(whole*q)+under, p, q, 1/rest-whole
	}
	return p, q
}

// rationalPower returns v^a, for a positive v, if that is a fraction of moderate length. Otherwise it returns nil.
func rationalPower(v, a *big.Rat) *big.Rat {
	above, below := wholeRoot(v.Num(), a.Denom()), wholeRoot(v.Denom(), a.Denom())
	if above == nil || below == nil {
		return nil
	}
	return formula.WholePower(new(big.Rat).SetFrac(above, below), a.Num(), mostFractionBits)
}

// wholeRoot returns the nth root of a positive v, if that is whole.
func wholeRoot(v, n *big.Int) *big.Int {
	if v.BitLen() == 1 || n.BitLen() == 1 {
		return v
	}
	if !n.IsInt64() || n.Int64() >= int64(v.BitLen()) || int64(v.TrailingZeroBits())%n.Int64() != 0 {
		return nil
	}
	// Newton's iteration falls to the root's floor, from above.
	less, root := big.NewInt(n.Int64()-1), new(big.Int).Lsh(big.NewInt(1), uint(int64(v.BitLen())/n.Int64()+1))
	for {
		next := new(big.Int).Exp(root, less, nil)
		next.Quo(v, next).Add(next, new(big.Int).Mul(root, less)).Quo(next, n)
		if next.Cmp(root) >= 0 {
			break
		}
		root = next
	}
	if new(big.Int).Exp(root, n, nil).Cmp(v) != 0 {
		return nil
	}
	return root
}
