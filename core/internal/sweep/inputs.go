package sweep

import (
	"math"
	"math/bits"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/lanes"
)

// Inputs are one worker's registers, and the builder of the graphs that read them.
type Inputs struct {
	*kernel.Builder
	// Pattern, a U32, is the input. Want, an F64, is the oracle's result rounded to odd.
	Pattern, Want *kernel.Node
	// N is the number of lanes in use. The others repeat the last.
	N int

	d                             *funcs.Description
	registers                     map[string]*lanes.Register
	first, want, choice, flushing *lanes.Register
	xs, wanted                    [lanes.Size]float64
}

// NewInputs returns the registers for a function.
func NewInputs(d *funcs.Description) *Inputs {
	b := kernel.NewBuilder(kernel.F64, "")
	in := &Inputs{
		Builder: b, Pattern: b.Param("first", kernel.U32).Add(b.Param("ramp", kernel.U32)),
		Want: b.Param("want", kernel.F64),
		N:    int(min(d.Target.Format.SignBit(), lanes.Size)), d: d, registers: map[string]*lanes.Register{},
	}
	in.Register("ramp").Count(0, in.N)
	in.first = in.Register("first")
	in.want = in.Register("want")
	in.choice = in.Register("choice")
	in.flushing = in.Register("flushing")
	return in
}

// Register returns the register of the parameter with the given name.
func (in *Inputs) Register(name string) *lanes.Register {
	if in.registers[name] == nil {
		in.registers[name] = new(lanes.Register)
	}
	return in.registers[name]
}

// Compile prepares roots that read the registers.
func (in *Inputs) Compile(roots ...*kernel.Node) *kernel.Program {
	return kernel.Compile(in.registers, roots...)
}

// Element returns the input in a type that holds it.
func (in *Inputs) Element(t kernel.Type) *kernel.Node {
	if t.IsFloat() {
		return in.Pattern.To(kernel.Unsigned(t.Width())).FromBits()
	}
	return in.Pattern.To(t)
}

// At returns a lane's input, and the oracle's result.
func (in *Inputs) At(lane int) (x, want float64) {
	return in.d.Target.Format.Value(uint32(in.first.At(0)) + uint32(min(lane, in.N-1))), in.want.Float(lane)
}

// Each loads a batch's positive inputs and then its negative ones, and calls visit with the first pattern.
func (in *Inputs) Each(first uint32, visit func(first uint32) error) error {
	f := in.d.Target.Format
	constant := in.consult(first)
	if err := visit(first); err != nil {
		return err
	}
	known := in.wanted[:in.N]
	if constant {
		known = known[:1]
	}
	first |= f.SignBit()
	// The pattern of -0 may be a NaN, which neither mirrors 0 nor comes last in its run.
	if x := f.Value(first); x != x && first == f.SignBit() {
		for i := range in.N {
			in.wanted[i] = in.d.Odd(f.Value(first+uint32(i)), f.Odd())
		}
		in.load(first, false)
	} else if in.d.Mirror(known) {
		in.load(first, constant)
	} else {
		in.consult(first)
	}
	return visit(first)
}

// consult loads the inputs from a pattern on, and reports whether their results are all the same.
func (in *Inputs) consult(first uint32) (constant bool) {
	f := in.d.Target.Format
	in.xs[0], in.xs[1] = f.Value(first), f.Value(first+uint32(in.N-1))
	if constant = in.d.OddRun(in.wanted[:2], in.xs[:2], f.Odd()); !constant {
		f.Values(in.xs[:in.N], first)
		in.d.OddRun(in.wanted[:in.N], in.xs[:in.N], f.Odd())
	}
	in.load(first, constant)
	return constant
}

func (in *Inputs) load(first uint32, constant bool) {
	in.first.Fill(uint64(first))
	if constant {
		in.want.Fill(math.Float64bits(in.wanted[0]))
	} else {
		in.want.Load(in.wanted[:in.N])
	}
}

// NewAnalysis returns an analysis whose executions Executions goes through. Flushing to zero is
// among them where the input is normal and the result is so in some mode.
func (in *Inputs) NewAnalysis() *kernel.Analysis {
	f, flush := in.d.Target.Format, in.Truth(false)
	if in.d.Target.Arith == kernel.F32 {
		flush = in.Param("flushing", kernel.Bool)
	}
	if leastNormal := uint32(1) << f.FracBits; f.ExpBits == format.MaxExpBits {
		flush = flush.And(in.Pattern.Int(uint64(leastNormal)).LessEq(in.Pattern.Mask(uint64(f.SignBit() - 1)))).
			And(in.Number(f.Value(leastNormal - 1)).Less(in.Want.Abs()))
	}
	return kernel.NewAnalysis(in.Builder, in.Param("choice", kernel.U64), flush)
}

// MaxForks limits the executions of one input to 2^MaxForks.
const MaxForks = 8

// Forks returns the root that tells Executions how far to go, and whether that is too far.
func Forks(executions ...kernel.Execution) (root, tooMany *kernel.Node) {
	most := executions[0].Forks
	for _, e := range executions[1:] {
		most = most.Max(e.Forks)
	}
	limit := most.Int(MaxForks)
	return most.Int(1).ShiftLeft(most.Min(limit)), limit.Less(most)
}

// Executions runs a program for each execution of the loaded inputs, until visit returns false.
// The program's last root is that of Forks.
func (in *Inputs) Executions(p *kernel.Program, visit func(out []*lanes.Register) bool) {
	flushing := []uint64{0, math.MaxUint64}
	if in.d.Target.Arith != kernel.F32 {
		flushing = flushing[:1]
	}
	for _, flush := range flushing {
		in.flushing.Fill(flush)
		for choice, end := uint64(0), uint64(1); choice < end; choice++ {
			in.choice.Fill(choice)
			out := p.Run()
			if !visit(out) {
				return
			}
			some, _ := out[len(out)-1].Spread()
			end = max(end, 1<<(bits.Len64(some)-1))
		}
	}
}
