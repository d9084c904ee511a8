package exhaustive

import (
	"fmt"
	"math"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/proof"
	"github.com/oddmath/oddmath/core/internal/sweep"
	"github.com/oddmath/oddmath/core/internal/twoword"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/record"
	"github.com/oddmath/oddmath/internal/lanes"
)

// pathChecker measures the error of a fast path.
type pathChecker struct {
	*sweep.Inputs
	path  *twoword.Derivation
	place int
	// outside tells the inputs that the path does not take. whole tells those that it does not serve, and gives the sum of
	// its words, the width of its rounding test, and its exponent.
	outside, whole *kernel.Program
	// largest is the largest error so far, over the width.
	largest float64
}

func newPathChecker(in *sweep.Inputs, d *funcs.Description, place int, fit record.Path) *pathChecker {
	path := d.FastPath(funcs.Scalar, place, fit.Shape())
	argument := map[*kernel.Node]*kernel.Node{path.Arguments[0]: in.Element(kernel.F32)}
	anyOf := func(holds *kernel.Node, tests []*kernel.Node) *kernel.Node {
		for _, test := range tests {
			holds = holds.Or(in.Import(test, argument))
		}
		return holds
	}
	wide := func(n *kernel.Node) *kernel.Node { return in.Import(n, argument).To(kernel.F64) }
	outside, exponent := anyOf(in.Truth(false), path.Outside), in.Literal(kernel.U32, 0)
	if word := path.ExponentOfResult(); word != nil {
		exponent = in.Import(word, argument)
	}
	return &pathChecker{Inputs: in, path: path, place: place, outside: in.Compile(outside), whole: in.Compile(
		anyOf(outside, path.Late), wide(path.Result.High).Add(wide(path.Result.Low)), wide(path.Size).Times(float64(fit.Bound)), exponent)}
}

func (c *pathChecker) servesSome() bool { return !c.outside.Run()[0].All() }

func (c *pathChecker) check(approximations *[lanes.Size]float64) error {
	out := c.whole.Run()
	unserved, sums, widths, exponents := out[0], out[1], out[2], out[3]
	for lane, y := range approximations {
		if unserved.At(lane) != 0 {
			continue
		}
		y = float64(y * format.Pow2(-c.path.Exponent(exponents.At(lane))))
		// What the oracle's own error could account for does not count. A NaN among the path's values does.
		off, width := math.Abs(sums.Float(lane)-y)-float64(math.Abs(y)*oracleError), widths.Float(lane)
		if y != y || off <= float64(c.largest*width) {
			continue
		}
		if c.largest = off / width; !(c.largest <= 1) {
			x, _ := c.At(lane)
			return fmt.Errorf("%w: at %v the error of fast path %d is %.3g times its derived bound", proof.ErrWrong, float32(x), c.place+1,
				c.largest)
		}
	}
	return nil
}
