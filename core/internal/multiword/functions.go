package multiword

import (
	"fmt"
	"math"

	"github.com/oddmath/oddmath/core/internal/taylor"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// This file has the shared functions. Each cuts its argument by its bits, so the range of each series is known by
// construction.

// within returns a, which is known by construction to be no larger than some size.
func (a Fixed) within(size float64) Fixed { return a.d.fixed(a.Node, size, a.Error) }

// TwoToThe returns 2^(a 2^scale).
func (a Fixed) TwoToThe(scale int) Float {
	const halvings = 8
	whole, fraction := a.Floor(scale)
	doc := fmt.Sprintf("returns 2^x, for an x from 0 up to 1. It squares 2^(x/%d), %d times.", 1<<halvings, halvings)
	return Float{fraction.apply("exp2Fraction", doc, 1, 1.4, func(d *Derivation, x Fixed) Fixed {
		y := x.Scaled(d.Long(-halvings), -halvings).series("exp2Series", "holds log(2)^n/n!.", func(n int) precise.Real {
			return overFactorial(precise.Ln2(d.bits()), n)
		})
		for i := range halvings {
			y = y.Named(fmt.Sprint("root", 1<<(halvings-i)), "").Mul(y)
		}
		return y
	}), whole}
}

// Log2 returns the base-2 logarithm.
func (x Float) Log2() Fixed {
	const cellBits, inverseBits = 6, 16
	inverse := func(j int) float64 {
		return math.Round((1<<(inverseBits+cellBits))/(1<<cellBits+float64(j)+0.5)) / (1 << inverseBits)
	}
	doc := fmt.Sprintf("returns log2(x), for an x from 1 up to 2. x is near one of %d points c, and z = x/c - 1.", 1<<cellBits)
	d := x.Significand.d
	return x.Significand.apply("log2Significand", doc, 2, 1.45, func(d *Derivation, x Fixed) Fixed {
		inverses := &kernel.Table{Name: "log2Inverses", Doc: "holds each 1/c, times 2^16.", Type: kernel.U16, Columns: 1}
		var reach float64
		for j := range 1 << cellBits {
			inverses.Cells = append(inverses.Cells, uint64(inverse(j)*(1<<inverseBits)))
			cell := taylor.Interval{Low: float64(j), High: float64(j + 1)}.Mul(taylor.Point(1.0 / (1 << cellBits)))
			reach = max(reach, cell.Add(taylor.Point(1)).Mul(taylor.Point(inverse(j))).Add(taylor.Point(-1)).Largest())
		}
		j := x.High().Shr(pointPlace-cellBits).Mask(1<<cellBits-1).Named("j", "")
		factor := d.fixed(d.Lookup(inverses, j, 0).To(kernel.U64).Shl(pointPlace-inverseBits).Widen(d.words), 1, 0)
		z := x.Mul(factor).Sub(d.Short(1)).within(reach).Named("z", "")
		logs := d.table("log2OfPoints", "holds each log2(c).", 1<<cellBits, func(j int) precise.Real {
			return d.real(inverse(j)).Log2().Neg()
		})
		return d.entry(logs, j).Add(z.Mul(z.series("log2Series", "holds those of log2(1 + z)/z.", func(n int) precise.Real {
			return precise.Ln2(d.bits()).Times(float64((n + 1) * (1 - n%2*2))).Inverse()
		})))
	}).Add(d.Whole(x.Exponent, float64(d.Float.Bias()+d.Float.FracBits())))
}

// Turns returns |x|/2π less a whole number, for an |x| of at least 2^-64. This is the reduction of Payne and Hanek: only
// a window of the bits of 1/2π matters, and the exponent of x places it.
func (d *Derivation) Turns(x *kernel.Node) Fixed {
	const zeros = 128 // bits before the point
	significand, exponent := d.unpack("x", x)
	if d.tables["inverseTurn"] == nil {
		words := (zeros+d.Float.Bias()-pointPlace-kernel.WholeBits)/64 + d.words + 1
		units, _ := precise.Pi(uint(64 * (words + 1))).Inverse().Scale(64*words - zeros - 1).Big().Int(nil)
		d.tables["inverseTurn"] = &table{Table: &kernel.Table{
			Name: "inverseTurn", Doc: fmt.Sprintf("holds the bits of 1/2π, with %d before the point.", zeros), Type: kernel.U64,
			Columns: 1, Cells: kernel.MultiwordOf(units, words),
		}}
	}
	window := exponent.Offset(zeros-pointPlace-kernel.WholeBits).Window(d.tables["inverseTurn"].Table, d.words)
	// The product wraps around, which takes off whole turns. What is left may have any size.
	wrapped := Fixed{window.TimesWord(significand).Named("wrapped", ""), 1 << (kernel.WholeBits - 1), d.unit() * (2 << pointPlace), d}
	_, fraction := wrapped.Floor(0)
	return fraction
}

// Sine returns sin(2πa), for an a from 0 to 2.
func (a Fixed) Sine() Fixed {
	const doc = "returns sin(2πx), for an x from 0 to 2. 4x = 2 halves + u, where |u| <= 1."
	return a.apply("sineOfTurns", doc, 2, 6.3, func(d *Derivation, x Fixed) Fixed {
		halves, fraction := x.Add(d.Short(0.25)).Named("shifted", "").Floor(1)
		u := fraction.Add(fraction).Sub(d.Short(1)).within(1).Named("u", "")
		sine := u.Mul(u.Mul(u).series("sineSeries", "holds those of sin(πu/2)/u, in u².", func(n int) precise.Real {
			return overFactorial(precise.Pi(d.bits()).Scale(-1), 2*n+1).Times(float64(1 - n%2*2))
		})).within(1).Named("sine", "")
		return sine.Signed(halves.Mask(1).Equal(d.Long(1)))
	})
}

// Inverse returns 1/a, for an a from 1 to 2.
func (a Fixed) Inverse() Fixed {
	return a.apply("reciprocal", "returns 1/x, for an x from 1 to 2, by Newton's method.", 2, 1.01,
		func(d *Derivation, x Fixed) Fixed {
			// The residual is 1 - x y. A step squares it, and adds its own rounding errors times x.
			y, residual := d.Short(23.0/16).Sub(x.Mul(d.Short(31.0/64))), 0.067
			for step := 0; residual > 16*d.unit(); step++ {
				exact := d.fixed(y.Node, 1.07, 0).Named(fmt.Sprint("y", step), "")
				y = exact.Mul(d.Short(2).Sub(x.Mul(exact)))
				residual = taylor.Up(float64(residual*residual) + float64(x.Size*y.Error))
			}
			return d.fixed(y.Node, 1, residual)
		})
}

// Sqrt returns the square root of an a from 1 to 8.
func (a Fixed) Sqrt() Fixed {
	return a.apply("newtonRoot", "returns √x, for an x from 1 to 8, by Newton's method for 1/√x.", 8, 0.51,
		func(d *Derivation, x Fixed) Fixed {
			// The residual e is 1 - x y². A step leaves (3e² + e³)/4, and adds its own rounding errors times about 2 x y.
			const start, reach = 7.0 / 16, 1.35
			y, residual := d.Short(start), 1-start*start
			for step := 0; residual > 1024*d.unit(); step++ {
				exact := d.fixed(y.Node, reach, 0).Named(fmt.Sprint("y", step), "")
				y = exact.Mul(d.Short(3).Sub(x.Mul(exact.Mul(exact)))).Scaled(d.Long(-1), -1)
				residual = taylor.Up(float64(residual*residual*(3+residual)/4) + float64(2*x.Size*reach*y.Error))
			}
			return x.Mul(d.fixed(y.Node, 1, residual))
		})
}

// Atan returns the arctangent of an a from 0 to 1.
func (a Fixed) Atan() Fixed {
	const cellBits = 4
	doc := fmt.Sprintf("returns atan(x), for an x from 0 to 1. c is the multiple of 1/%d nearest to x, "+
		"and r = (x - c)/(1 + c x).", 1<<cellBits)
	return a.apply("arctangent", doc, 1, 1, func(d *Derivation, x Fixed) Fixed {
		const place = pointPlace - cellBits
		j := x.High().Offset(1<<(place-1)).Shr(place).Min(d.Long(1<<cellBits)).Named("j", "")
		c := d.fixed(j.Shl(place).Widen(d.words), 1, 0).Named("c", "")
		r := x.Sub(c).within(0.5/(1<<cellBits)).Mul(d.Short(1).Add(c.Mul(x)).Inverse()).Named("r", "")
		arcs := d.table("arctangentOfPoints", "holds each atan(c).", 1<<cellBits+1, func(j int) precise.Real {
			return d.real(float64(j)).Scale(-cellBits).Atan()
		})
		return d.entry(arcs, j).Add(r.Mul(r.Mul(r).series("arctangentSeries", "holds those of atan(r)/r, in r².",
			func(n int) precise.Real { return d.real(float64((2*n + 1) * (1 - n%2*2))).Inverse() })))
	})
}

// Div returns x/y, as a number from 1/2 to 2 and a power of two.
func (x Float) Div(y Float) (quotient Fixed, exponent *kernel.Node) {
	return x.Significand.Mul(y.Significand.Inverse()), x.Exponent.Sub(y.Exponent)
}
