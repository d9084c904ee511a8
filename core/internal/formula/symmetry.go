package formula

import (
	"slices"

	"github.com/oddmath/oddmath/core/oracle"
)

// symmetryOf returns one that e has in every bit of its results. So a sum of odd terms has none: where they
// cancel, the result is +0 on both sides.
func (s *Scope) symmetryOf(e *Expr) oracle.Symmetry {
	const odd, even, none = oracle.OddSymmetric, oracle.EvenSymmetric, oracle.Asymmetric
	var of []oracle.Symmetry
	for _, arg := range e.Args {
		of = append(of, s.symmetryOf(arg))
	}
	switch {
	case e.Op == Variable:
		return odd
	case slices.Contains(of, none):
		return none
	case !slices.Contains(of, odd), e.Op == Abs:
		return even
	case e.Op == Neg, (e.Op == Mul || e.Op == Div) && of[0] != of[1]:
		return odd
	case e.Op == Mul, e.Op == Div:
		return even
	case e.Op == Call:
		return s.builtins[e.Text].Symmetry
	case e.Op == Power && e.Args[1].Op == Number && e.Args[1].Value.IsInt():
		return []oracle.Symmetry{even, odd}[e.Args[1].Value.Num().Bit(0)]
	case e.Op != Where:
		return none
	}
	testsZero := (e.Text == "==" || e.Text == "!=") && e.Args[1].Is(0)
	if (of[0] == even || testsZero) && (of[2] == of[3] || e.Args[3].Op == Undefined) {
		return of[2]
	}
	return none
}
