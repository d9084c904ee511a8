package derive

import "github.com/oddmath/oddmath/internal/precise"

// GaussianQuotient specifies Q in tail(a) = e^(-c a²) w Q(w), where w = 1/(a + middle) and a runs from 0 to a reach.
func GaussianQuotient(tail func(precise.Real) precise.Real, c precise.Real, middle, reach float64) Spec {
	return Spec{
		Variable: "w", Low: 1 / (reach + middle), High: 1 / middle,
		Exact: func(w precise.Real) precise.Real {
			a := w.Inverse().Plus(-middle)
			return tail(a).Mul(a.Mul(a).Mul(c).Exp()).Div(w)
		},
	}
}
