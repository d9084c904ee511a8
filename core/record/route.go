package record

import (
	"errors"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/derive"
)

// Route is a funcs.Route, as it is stored.
type Route struct {
	Method derive.Method  `json:"method"`
	Ranges []derive.Range `json:"ranges"`
	Form   int            `json:"form,omitempty"`
	Far    bool           `json:"far,omitempty"`
	Power  int            `json:"power,omitempty"`
	Pieces []derive.Range `json:"pieces,omitempty"`
	// Polynomials hold their coefficients from degree 0 up.
	Polynomials [][]Number  `json:"polynomials,omitempty"`
	Guard       uint64      `json:"guard,omitempty"`
	Snap        derive.Snap `json:"snap,omitempty"`
}

func newRoute(r funcs.Route) Route {
	stored := Route{r.Method, r.Ranges, r.Form, r.Far, r.Power, r.Pieces, nil, r.ErrorBound, r.Snap}
	for _, p := range r.Polynomials {
		stored.Polynomials = append(stored.Polynomials, Convert[Number](p.Coefficients))
	}
	return stored
}

func (r Route) route() funcs.Route {
	return funcs.Route{
		Method: r.Method, Ranges: r.Ranges, Form: r.Form, Far: r.Far, Power: r.Power, Pieces: r.Pieces,
		Polynomials: unsplit(r.Polynomials), ErrorBound: r.Guard, Snap: r.Snap,
	}
}

// unsplit returns polynomials of one piece each.
func unsplit(stored [][]Number) (polynomials []funcs.Polynomial) {
	for _, coefficients := range stored {
		polynomials = append(polynomials, funcs.Polynomial{Coefficients: Convert[float64](coefficients)})
	}
	return polynomials
}

// validate leaves to the description what depends on the function or the target.
func (r Route) validate() error {
	if !isErrorBound(r.Guard) {
		return errors.New("a route with an impossible error bound")
	}
	for _, coefficients := range r.Polynomials {
		if err := (Polynomial{[][]Number{coefficients}}).validate(); err != nil {
			return err
		}
	}
	return nil
}
