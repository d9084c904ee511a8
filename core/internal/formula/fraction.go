package formula

import (
	"math/big"
	"slices"
)

// Bits returns the length of the longer of a fraction's two parts.
func Bits(v *big.Rat) int { return max(v.Num().BitLen(), v.Denom().BitLen()) }

// WholePower returns v^n, or nil if that would take over about so many bits. v is not 0.
func WholePower(v *big.Rat, n *big.Int, bits int) *big.Rat {
	size := new(big.Int).Abs(n)
	if Bits(v) > 1 && (size.BitLen() > 20 || int64(Bits(v)-1)*size.Int64() > int64(bits)) {
		return nil
	}
	power := new(big.Rat).SetFrac(new(big.Int).Exp(v.Num(), size, nil), new(big.Int).Exp(v.Denom(), size, nil))
	if n.Sign() < 0 {
		power.Inv(power)
	}
	return power
}

// Arithmetic returns the exact result of Add, Sub, Mul or Div.
func Arithmetic(op Op, a, b *big.Rat) *big.Rat {
	switch v := new(big.Rat); op {
	case Add:
		return v.Add(a, b)
	case Sub:
		return v.Sub(a, b)
	case Mul:
		return v.Mul(a, b)
	default:
		return v.Quo(a, b)
	}
}

// fold returns an operation on numbers as a number. It leaves zeros alone, which have signs.
func fold(e *Expr) (folded *Expr, tooLong bool) {
	if e.Op == Power && e.Args[0].Op == E {
		return &Expr{Op: Call, Text: "exp", Args: e.Args[1:]}, false
	}
	if slices.ContainsFunc(e.Args, func(arg *Expr) bool { return arg.Op != Number || arg.Is(0) }) {
		return e, false
	}
	var v *big.Rat
	switch {
	case e.Op == Number:
		v = e.Value
	case e.Op == Neg:
		v = new(big.Rat).Neg(e.Args[0].Value)
	case e.Op >= Add && e.Op <= Div:
		v = Arithmetic(e.Op, e.Args[0].Value, e.Args[1].Value)
	case e.Op == Power && e.Args[1].Value.IsInt():
		v = WholePower(e.Args[0].Value, e.Args[1].Value.Num(), MaxBits)
	default:
		return e, false
	}
	switch {
	case v == nil || Bits(v) > MaxBits:
		return e, true
	case e.Op == Number:
		return e, false
	}
	return number(v), false
}

// shortBits is the length up to which a whole number's product with a float32 is exact in float64.
const shortBits = 29

// fraction is an expression over a positive whole number.
type fraction struct {
	above *Expr
	below int64
}

func (f fraction) expr() *Expr {
	if f.below == 1 {
		return f.above
	}
	return quotient(f.above, whole(f.below))
}

func quotient(a, b *Expr) *Expr {
	folded, _ := fold(apply(Div, a, b))
	return folded
}

func product(a, b *Expr) *Expr {
	switch {
	case a.Is(1):
		return b
	case b.Is(1):
		return a
	}
	folded, _ := fold(apply(Mul, a, b))
	return folded
}

// overOneDenominator moves the denominators of constants outward, so that 0.1*x + 0.3 becomes (x/2 + 3/2)/5. Floating-point
// arithmetic then rounds nowhere, if the result is exact.
func overOneDenominator(e *Expr) fraction {
	if e.Op == Number && Bits(e.Value) <= shortBits && !e.Value.IsInt() {
		// A power of two is exact as it is.
		twos := int64(1) << e.Value.Denom().TrailingZeroBits()
		return fraction{number(new(big.Rat).SetFrac(e.Value.Num(), big.NewInt(twos))), e.Value.Denom().Int64() / twos}
	}
	rebuilt, parts := *e, []fraction{}
	rebuilt.Args = nil
	for _, arg := range e.Args {
		parts = append(parts, overOneDenominator(arg))
		rebuilt.Args = append(rebuilt.Args, parts[len(parts)-1].expr())
	}
	f := fraction{&rebuilt, 1}
	switch {
	case len(parts) == 0:
		return fraction{e, 1}
	case e.Op == Neg:
		f = fraction{apply(Neg, parts[0].above), parts[0].below}
	case e.Op == Add || e.Op == Sub:
		a, b := parts[0], parts[1]
		ratio := big.NewRat(a.below, b.below)
		up, down := ratio.Num().Int64(), ratio.Denom().Int64()
		f = fraction{apply(e.Op, product(a.above, whole(down)), product(b.above, whole(up))), a.below * down}
	case e.Op == Div && e.Args[1].Op == Number && !e.Args[1].Is(0) && Bits(e.Args[1].Value) <= shortBits:
		parts[1] = overOneDenominator(number(new(big.Rat).Inv(e.Args[1].Value)))
		fallthrough
	case e.Op == Mul:
		f = fraction{product(parts[0].above, parts[1].above), parts[0].below * parts[1].below}
	case e.Op == Div:
		f.above = apply(Div, product(parts[0].above, whole(parts[1].below)), product(parts[1].above, whole(parts[0].below)))
	}
	if f.below >= 1<<shortBits {
		return fraction{&rebuilt, 1}
	}
	return f
}
