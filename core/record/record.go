// Package record stores fits as versioned, readable JSON. Those for float32 are embedded.
package record

import (
	"fmt"
	"math"
	"strconv"

	"github.com/oddmath/oddmath/core/funcs"
)

// Version is the format version that this package writes, and the newest that it reads.
const Version = 2

// Record is the outcome of fitting one function to one request.
type Record struct {
	Version  int    `json:"version"`
	Function string `json:"function"`
	Request  string `json:"request"` // the flags that bear on the fit
	// Definition is the expression of a user's own function, with earlier definitions written out.
	Definition string `json:"definition,omitempty"`
	// Hash covers the other fields and the graphs that were proved. If today's description gives
	// another, some part of the record is stale.
	Hash string `json:"hash"`
	// Kernels has the scalar kernel first. It is empty if the function is a lookup table.
	Kernels []Kernel `json:"kernels"`

	SingletonCount uint64   `json:"singletonCount"`
	Singletons     []Number `json:"singletons"` // all, or a fixed choice if there are many
	Hardest        []Number `json:"hardest"`    // the inexact inputs nearest to a boundary, nearest first
}

// Kernel is one variant's fit.
type Kernel struct {
	// Variant is the kernel's name, which no other in the record has.
	Variant string `json:"variant"`
	// Hash covers this kernel's fields and graphs, and Proof the oracle and the prover that passed
	// them. Version 1 has neither.
	Hash  string `json:"hash,omitempty"`
	Proof string `json:"proof,omitempty"`

	TableBits   int          `json:"tableBits"`
	Polynomials []Polynomial `json:"polynomials"`
	// Guard is the error bound of the rounding test, in units of the last place; 0 means that there is no test.
	Guard      uint64      `json:"guard"`
	Exceptions []Exception `json:"exceptions"`

	Constraints int `json:"constraints"`
	Solves      int `json:"solves"`
	// Margin is, for a scalar kernel, the least distance from a boundary that it keeps under every
	// execution, in interval widths. For a vector kernel it is minus the largest sampled error, in ulps.
	Margin Number `json:"margin"`
	// Start is nil in a kernel that was fitted before it was recorded.
	Start *Start `json:"start,omitempty"`
	// Paths take the place of all the fields from TableBits on, in a kernel that works in two words.
	Paths []Path `json:"paths,omitempty"`
	// Routes take the place of TableBits and Polynomials, in a kernel of a user's own function.
	Routes []Route `json:"routes,omitempty"`
}

// Path is the fit of one fast path in two words.
type Path struct {
	// Halvings is how often its tables were halved, to meet a limit.
	Halvings int `json:"halvings,omitempty"`
	// Polynomials hold their coefficients from degree 0 up.
	Polynomials [][]Number `json:"polynomials"`
	// Bound is the derived error, over the path's own size. Hash identifies the graph that it was derived from.
	Bound Number `json:"bound"`
	Hash  string `json:"hash"`
	// Boxes is how many the derivation took. Measured is the largest error, over the bound: at every input of
	// a float32 function of one argument, and otherwise on a sample.
	Boxes    int    `json:"boxes"`
	Measured Number `json:"measured"`
	// TypicalUlps is the bound at the sample's median input, in units of the result's last place.
	TypicalUlps Number `json:"typicalUlps"`
}

// Shape returns the path's.
func (p Path) Shape() funcs.PathShape {
	return funcs.PathShape{Halvings: p.Halvings, Polynomials: unsplit(p.Polynomials)}
}

// Start is how the polynomials did that the LP began from.
type Start struct {
	Misses int    `json:"misses"` // of a scalar kernel's constraints
	Margin Number `json:"margin"`
}

// Polynomial holds each piece's coefficients, from degree 0 up.
type Polynomial struct {
	Pieces [][]Number `json:"pieces"`
}

// Exception is an input and its result rounded to odd.
type Exception struct {
	X   Number `json:"x"`
	Odd Number `json:"odd"`
}

// Number is a finite float64, written exactly in hexadecimal.
type Number float64

// MarshalText implements encoding.TextMarshaler.
func (n Number) MarshalText() ([]byte, error) {
	return strconv.AppendFloat(nil, float64(n), 'x', -1, 64), nil
}

// UnmarshalText implements encoding.TextUnmarshaler.
func (n *Number) UnmarshalText(text []byte) error {
	v, err := strconv.ParseFloat(string(text), 64)
	if err != nil || math.IsNaN(v-v) {
		return fmt.Errorf("%.40q is not a finite number", text)
	}
	*n = Number(v)
	return nil
}

// Convert copies numbers between Number and float64.
func Convert[To, From ~float64](numbers []From) []To {
	converted := make([]To, len(numbers))
	for i, n := range numbers {
		converted[i] = To(n)
	}
	return converted
}

// NewKernel returns the kernel with the given shape.
func NewKernel(v funcs.Variant, shape funcs.Shape) Kernel {
	k := Kernel{Variant: v.String(), TableBits: shape.TableBits, Polynomials: []Polynomial{}, Exceptions: []Exception{}}
	for _, p := range shape.Polynomials {
		var stored Polynomial
		for i := range p.Pieces() {
			stored.Pieces = append(stored.Pieces, Convert[Number](p.Piece(i)))
		}
		k.Polynomials = append(k.Polynomials, stored)
	}
	for _, r := range shape.Routes {
		k.Routes = append(k.Routes, newRoute(r))
	}
	return k
}

// Shape returns the kernel's shape.
func (k *Kernel) Shape() funcs.Shape {
	shape := funcs.Shape{TableBits: k.TableBits}
	for _, stored := range k.Polynomials {
		var p funcs.Polynomial
		for p.Pieces() < len(stored.Pieces) {
			p.PieceBits++
		}
		for _, piece := range stored.Pieces {
			p.Coefficients = append(p.Coefficients, Convert[float64](piece)...)
		}
		shape.Polynomials = append(shape.Polynomials, p)
	}
	for _, r := range k.Routes {
		shape.Routes = append(shape.Routes, r.route())
	}
	return shape
}

// Kernel returns the fit of a variant, or nil.
func (r *Record) Kernel(v funcs.Variant) *Kernel {
	for i := range r.Kernels {
		if r.Kernels[i].Variant == v.String() {
			return &r.Kernels[i]
		}
	}
	return nil
}
