package exhaustive

import (
	"fmt"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/internal/multiword"
	"github.com/oddmath/oddmath/core/internal/proof"
	"github.com/oddmath/oddmath/core/internal/sweep"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/internal/lanes"
)

// ruleChecker checks the special values, and the results that follow from a rule.
type ruleChecker struct {
	*sweep.Inputs
	// applies tells the inputs that have such a result. isWrong tells, for each mode, those at which it is wrong.
	applies, isWrong *kernel.Program
}

func newRuleChecker(in *sweep.Inputs, f *library.Function) *ruleChecker {
	d := multiword.NewLibrary(f.Target.Format, f.Target.Arith).Start(f.Name, f.Arguments...)
	ordinary := &kernel.Func{Params: d.Params(), Body: kernel.Block{Result: d.X}}
	special, x := f.TwoWord().Special(d, ordinary), in.Element(kernel.F32)
	if special.Result.Func != ordinary {
		panic("exhaustive: the special values of " + f.Name + " do not end by passing the input on")
	}
	applies := d.Truth(false)
	for _, exit := range special.Exits {
		applies = applies.Or(exit.When)
	}
	applies = in.Import(applies, map[*kernel.Node]*kernel.Node{d.X: x})
	var wrong []*kernel.Node
	for _, m := range format.Modes() {
		got := in.Import(special.Flatten(nil), map[*kernel.Node]*kernel.Node{d.X: x, d.Mode: in.Literal(kernel.U32, uint64(m))})
		wrong = append(wrong, applies.And(got.Bits().Equal(sweep.Rounded(f.Target.Format, in.Want, m)).Not()))
	}
	return &ruleChecker{in, in.Compile(applies), in.Compile(wrong...)}
}

// check returns the loaded inputs that a rule applies to.
func (c *ruleChecker) check() (applies *lanes.Register, err error) {
	if applies = c.applies.Run()[0]; !applies.Any() {
		return applies, nil
	}
	for m, wrong := range c.isWrong.Run() {
		for lane := 0; wrong.Any(); lane++ {
			if x, _ := c.At(lane); wrong.At(lane) != 0 {
				return nil, fmt.Errorf("%w: the special value or rule at %v, %v", proof.ErrWrong, float32(x), format.Mode(m))
			}
		}
	}
	return applies, nil
}
