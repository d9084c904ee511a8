package c

import (
	"fmt"
	"math"
	"slices"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/emit"
	"github.com/oddmath/oddmath/internal/core/traits"
	"github.com/oddmath/oddmath/templates"
)

// This file prints the library that has the standard names. Each is the plain entry point, but
// where that would leave its main path it calls the one routine that sets errno and the flags.

// standardFunction is the text of a function's section.
type standardFunction struct {
	Name, Private, Entry string
	Arguments            int
	NearLimits           []nearLimit
	// Signed is set if it also gives a sign, as lgamma does.
	Signed bool
}

// Alias returns the line that gives the function a public name.
func (f standardFunction) Alias(name string) string {
	macro, target := "UNARY", "entry"
	if f.Arguments > 1 {
		macro = "BINARY"
	}
	if f.Signed {
		target = "with_signgam"
	}
	return fmt.Sprintf("@%s(%s, @%s_%s)", macro, name, f.Name, target)
}

// standardFunctions returns those of a library that C has names for.
func standardFunctions(l *library.Library) []*library.Function {
	return slices.DeleteFunc(slices.Clone(l.Functions), func(f *library.Function) bool { return !l.Native() || !traits.Of(f.Name).Standard })
}

func printLibm(job *emit.Job) ([]byte, error) {
	l := &library.Library{Target: job.Target, Element: job.Element}
	var fromTemplate []*kernel.Func
	negatives := map[string]*kernel.Func{}
	for _, f := range standardFunctions(job.Library) {
		l.Functions = append(l.Functions, &library.Function{Description: f.Description, Record: f.Record, Private: f.Private, Plain: reporting(f)})
		if negative := traits.Of(f.Name).Negative; negative != nil {
			b := kernel.NewBuilder(job.Arith, f.Name)
			x := b.Param("x", job.Arith)
			negatives[f.Name] = &kernel.Func{Name: b.Scoped("ofNegative"), Doc: "reports whether the sign is -1, for an x below 0.", Params: []*kernel.Node{x}, Body: negative(b, x)}
		}
		fromTemplate = append(fromTemplate, f.Private[len(f.Private)-1], negatives[f.Name])
	}
	p := newPrinter(&emit.Job{Library: l, Package: job.Package, Prefix: job.Prefix}, fromTemplate...)
	p.Shared = p.tables(p.plan.Shared())
	p.helper("narrow")
	p.helper("float_bits")
	var printed []standardFunction
	hasUnary := false
	for _, f := range l.Functions {
		one, private := standardFunction{Name: f.Name, Arguments: len(f.Plain.Params), Signed: negatives[f.Name] != nil}, f.Private
		if one.Signed {
			private = append([]*kernel.Func{negatives[f.Name]}, private...)
		}
		if one.Arguments == 1 {
			one.NearLimits, hasUnary = nearLimits(f.Function.Function), true
		}
		_, one.Private = p.section(private, "")
		_, one.Entry = p.section(nil, "", entry{f.Plain, global(f.Name + "Entry"), "", true})
		printed = append(printed, one)
	}
	for _, joint := range p.plan.Joints {
		reported := func(part string) string { return global(part + "Reported") }
		p.Joints = append(p.Joints, p.scalarJoint(joint, global(joint.Name+"Entry"), reported))
	}
	text, err := templates.Render("c/libm.c", struct {
		*printer
		Standard []standardFunction
		HasUnary bool
	}{p, printed, hasUnary})
	return []byte(withPrefix(string(text), job.Prefix)), err
}

// reporting returns the plain entry point with its ways off the main path turned to the template's
// routine. A result near an edge is normal, and keeps its own way.
func reporting(f *library.Function) *kernel.Func {
	body, approx := f.Plain.Body, f.Private[len(f.Private)-1]
	routine := &kernel.Func{Name: f.Name + "Reported", Body: kernel.Block{Result: &kernel.Node{}}}
	reported := &kernel.Node{Op: kernel.Call, Type: kernel.F32, Args: f.Plain.Params, Func: routine}
	body.Exits = slices.Clone(body.Exits)
	compares := false
	for i, exit := range body.Exits {
		settles := false
		kernel.Walk(func(n *kernel.Node) { settles = settles || n.Func != nil && n.Func != approx }, exit.Then.Roots()...)
		if !settles {
			body.Exits[i] = kernel.Return(exit.When, reported, exit.Note)
			compares = compares || len(exit.When.Args) > 0 && exit.When.Args[0].Type.IsFloat()
		}
	}
	// One argument's first test is of its bits. With two, a NaN could reach a comparison, and raise a flag.
	if len(f.Plain.Params) > 1 && compares {
		rank := func(x *kernel.Node) *kernel.Node { return x.Bits().Shl(1).Offset(-1) }
		worst := rank(f.Plain.Params[0]).Max(rank(f.Plain.Params[1]))
		body.Exits = slices.Insert(body.Exits, 0, kernel.Return(worst.Less(rank(f.Plain.Params[0].Number(math.Inf(1)))).Not(), reported, "zero, infinite or NaN"))
	}
	return &kernel.Func{Params: f.Plain.Params, Body: body}
}
