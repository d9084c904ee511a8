package multiword

import (
	"fmt"
	"math"

	"github.com/oddmath/oddmath/core/format"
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
	whole, fraction := a.Floor(scale)
	return Float{fraction.twoToTheFraction(), whole}
}

func (a Fixed) twoToTheFraction() Fixed {
	const halvings = 8
	doc := fmt.Sprintf("returns 2^x, for an x from 0 up to 1. It squares 2^(x/%d), %d times.", 1<<halvings, halvings)
	return a.apply("exp2Fraction", doc, 1, 1.4, func(d *Derivation, x Fixed) Fixed {
		y := x.Scaled(d.Long(-halvings), -halvings).series("exp2Series", "holds log(2)^n/n!.", func(n int) precise.Real {
			return overFactorial(precise.Ln2(d.bits()), n)
		})
		for i := range halvings {
			y = y.Named(fmt.Sprint("root", 1<<(halvings-i)), "").Mul(y)
		}
		return y
	})
}

// Log2 returns the base-2 logarithm.
func (x Float) Log2() Fixed {
	d, ofSignificand := x.Significand.d, Fixed.log2ByTable
	if d.precision <= format.Float32.FracBits+1 { // where --max-table-bytes may leave little room
		ofSignificand = Fixed.log2ByPower
	}
	return ofSignificand(x.Significand).Add(d.Whole(x.Exponent, float64(d.Float.Bias()+d.Float.FracBits())))
}

func (a Fixed) log2ByPower() Fixed {
	const doc = "returns log2(x), for an x from 1 up to 2. x is near c = 2^(x - 1), and s = (x - c)/(x + c)."
	// log2(x) - (x - 1) is greatest at x = 1/log 2, and s is below log(x/c)/2.
	ln2 := precise.Ln2(precise.DefaultBits)
	reach := taylor.Up(ln2.Log().Neg().Add(ln2).Plus(-1).Scale(-1).Float())
	return a.apply("log2Significand", doc, 2, 1.45, func(d *Derivation, x Fixed) Fixed {
		guess := x.Sub(d.Short(1)).within(1).Named("guess", "")
		c := guess.twoToTheFraction().Named("c", "")
		mean := x.Add(c).Scaled(d.Long(-1), -1).Named("mean", "")
		twice := x.Sub(c).within(4 * reach).Mul(mean.Inverse()).within(2 * reach)
		s := twice.Scaled(d.Long(-1), -1).Named("s", "")
		return guess.Add(s.Mul(s.Mul(s).series("log2Series", "holds those of log2((1 + s)/(1 - s))/s, in s².",
			func(n int) precise.Real { return precise.Ln2(d.bits()).Times(float64(n) + 0.5).Inverse() })))
	})
}

func (a Fixed) log2ByTable() Fixed {
	const cellBits, inverseBits = 6, 16
	inverse := func(j int) float64 {
		return math.Round((1<<(inverseBits+cellBits))/(1<<cellBits+float64(j)+0.5)) / (1 << inverseBits)
	}
	doc := fmt.Sprintf("returns log2(x), for an x from 1 up to 2. x is near one of %d points c, and z = x/c - 1.", 1<<cellBits)
	return a.apply("log2Significand", doc, 2, 1.45, func(d *Derivation, x Fixed) Fixed {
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
	})
}

// Turns returns |x|/2π less a whole number, for an |x| of at least 2^-64. This is the reduction of Payne and Hanek: only
// a window of the bits of 1/2π matters, and the exponent of x places it.
func (d *Derivation) Turns(x *kernel.Node) Fixed {
	turns := d.turns(x)
	turns.Node = d.inRoutine("fractionOfTurn", "returns |x|/2π less a whole number.", func(d *Derivation, p ...*kernel.Node) *kernel.Node {
		return d.turns(p[0]).Node
	}, argument{"x", x})
	return turns
}

func (d *Derivation) turns(x *kernel.Node) Fixed {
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
	return a.apply("newtonInverse", "returns 1/x, for an x from 1 to 2, by Newton's method.", 2, 1.01,
		func(d *Derivation, x Fixed) Fixed {
			// The residual is 1 - x y. A step squares it, and adds its own rounding errors times x.
			y, residual := d.Short(23.0/16).Sub(x.Mul(d.Short(31.0/64))), 0.067
			for step := 0; residual > 16*d.unit(); step++ {
				exact := d.fixed(y.Node, 1.07, 0).Named(fmt.Sprint("y", step), "")
				y = exact.Mul(d.Short(2).Sub(x.Mul(exact)))
				y.Node = d.inRoutine("inverseStep", "returns y (2 - x y).", func(d *Derivation, p ...*kernel.Node) *kernel.Node {
					return p[1].Mul(d.Short(2).Node.Sub(p[0].Mul(p[1])))
				}, argument{"x", x.Node}, argument{"y", exact.Node})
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

// Sqrt returns the square root.
func (x Float) Sqrt() Float {
	field := x.Exponent.Offset(fieldOfOne).Named("squareField", "")
	return Float{x.Significand.Scaled(field.Mask(1), 1).Sqrt().within(2), field.Shr(1).Offset(-fieldOfOne / 2)}
}

// SmallRoot returns the square root of an a that is at least some power of two. The root is at most some size.
func (a Fixed) SmallRoot(least int, size float64) Fixed {
	root := a.Named("square", "").Normalised("normalSquare", least).Sqrt()
	return root.Significand.ScaledTo(root.Exponent, 0, size)
}

// rotations is how many Atan makes. They leave a slope below 2^-rotations.
const rotations = 8

// Atan returns the arctangent of an a from 0 to 1.
func (a Fixed) Atan() Fixed {
	doc := fmt.Sprintf("returns atan(x), for an x from 0 to 1. As in CORDIC, it turns the point (1, x) back by atan(2^-k), for each k "+
		"up to %d that leaves it above the axis. A series takes the slope r that remains.", rotations)
	return a.apply("arctangent", doc, 1, 1, func(d *Derivation, x Fixed) Fixed {
		arcs := d.table("arctangentOfPowers", "holds atan(1/2), atan(1/4) and so on.", rotations, func(row int) precise.Real {
			return d.real(1).Scale(-row - 1).Atan()
		})
		run, rise, angle := d.Short(1), x, d.Short(0)
		for k := 1; k <= rotations; k++ {
			lowered := rise.Sub(run.Scaled(d.Long(-k), -k)).Named(fmt.Sprint("lowered", k), "")
			stays := IsNegative(lowered.High()).Named(fmt.Sprint("stays", k), "")
			// The point's distance from the origin stays below √2 times the product of each √(1 + 4^-k), which is under 1.7.
			run = Choose(stays, run, run.Add(rise.Scaled(d.Long(-k), -k))).within(1.7).Named(fmt.Sprint("run", k), "")
			rise = Choose(stays, rise, lowered).within(math.Ldexp(1.7, -k)).Named(fmt.Sprint("rise", k), "")
			angle = Choose(stays, angle, angle.Add(d.entry(arcs, d.Long(k-1)))).Named(fmt.Sprint("angle", k), "")
		}
		r := rise.Mul(run.Inverse()).within(1.0/(1<<rotations)).Named("r", "")
		return angle.Add(r.Mul(r.AtanOverItself()))
	})
}

// AtanOverItself returns atan(a)/a, for an |a| of at most 2^-8.
func (a Fixed) AtanOverItself() Fixed {
	const reach = 1.001 / (1 << rotations)
	if a.Size > reach {
		panic(fmt.Sprintf("multiword: a slope of %s may reach %g, which is too much for its series", a.d.Scope, a.Size))
	}
	return a.Mul(a).within(reach*reach).series("arctangentSeries", "holds those of atan(r)/r, in r².",
		func(n int) precise.Real { return a.d.real(float64((2*n + 1) * (1 - n%2*2))).Inverse() })
}

// Div returns x/y, as a number from 1/2 to 2 and a power of two.
func (x Float) Div(y Float) (quotient Fixed, exponent *kernel.Node) {
	return x.Significand.Mul(y.Significand.Inverse()), x.Exponent.Sub(y.Exponent)
}
