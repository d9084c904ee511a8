package enclosure

import (
	"math"
	"math/big"

	"github.com/oddmath/oddmath/core/internal/formula"
	"github.com/oddmath/oddmath/internal/precise"
)

// power returns u^a, with the special values of pow in IEEE 754.
func (v *evaluator) power(u, a value) value {
	const mostByProducts = 10 // bits in an exponent
	isWhole := a.kind == rational && a.fraction.IsInt()
	if u.kind == special || a.kind == special {
		return v.specialPower(u, a)
	}
	if isWhole && u.kind == enclosed && a.fraction.Num().BitLen() <= mostByProducts {
		return v.byProducts(u, a.fraction.Num().Int64())
	}
	switch sign, known := v.sign(u); {
	case !known:
		return value{}
	case sign > 0:
		return v.positivePower(u, a)
	case isWhole && a.fraction.Num().Bit(0) == 1:
		return negated(v.positivePower(negated(u), a))
	case isWhole:
		return v.positivePower(negated(u), a)
	case v.isNeverWhole(a):
		return ofFloat(nan)
	}
	return value{}
}

func (v *evaluator) byProducts(u value, n int64) value {
	switch {
	case n < 0:
		return v.arithmetic(formula.Div, ofFloat(1), v.byProducts(u, -n))
	case n == 1:
		return u
	case n%2 == 1:
		return v.arithmetic(formula.Mul, u, v.byProducts(u, n-1))
	}
	return v.byProducts(v.arithmetic(formula.Mul, u, u), n/2)
}

func (v *evaluator) positivePower(u, a value) value {
	if u.kind == rational && u.fraction.Cmp(big.NewRat(1, 1)) == 0 {
		return u
	}
	if u.kind == rational && a.kind == rational {
		if power := rationalPower(u.fraction, a.fraction); power != nil {
			return v.ofRational(power)
		}
	}
	if exponent := v.seriesOf(a); exponent.isConstant() && exponent.terms[0].sign() != 0 {
		return ofSeries(v.raise(v.seriesOf(u), exponent.terms[0], a.fraction))
	}
	log := v.primitive("log", u)
	if log.kind == unknown {
		return log
	}
	return v.primitive("exp", v.arithmetic(formula.Mul, log, a))
}

func (v *evaluator) isNeverWhole(a value) bool {
	if a.kind == rational {
		return !a.fraction.IsInt()
	}
	r := v.enclose(a.series)
	if r.sign() < 0 {
		r = r.neg()
	}
	return r.sign() > 0 && r.isFinite() && !r.isPoint() && r.high.Cmp(precise.FromBig(r.low).Trunc().Plus(1).Big()) <= 0
}

// specialPower gives math.Pow a stand-in for an operand that is not special: one on the same side of 0 and of 1, or as odd or even.
func (v *evaluator) specialPower(u, a value) value {
	if a.kind == special && a.float == 0 {
		return ofFloat(1)
	}
	base, knowsBase := v.standIn(u)
	exponent, knowsExponent := v.standIn(a)
	switch {
	case !knowsBase || !knowsExponent:
		return value{}
	case u.kind != special:
		side, known := v.compare(v.abs(u), ofFloat(1))
		base, knowsBase = math.Ldexp(base, side), known
	case a.kind == rational && a.fraction.IsInt():
		exponent *= float64(2 - a.fraction.Num().Bit(0))
	case a.kind != special:
		exponent, knowsExponent = exponent/4, !math.Signbit(base) || v.isNeverWhole(a)
	}
	if !knowsBase || !knowsExponent {
		return value{}
	}
	return ofFloat(math.Pow(base, exponent))
}
