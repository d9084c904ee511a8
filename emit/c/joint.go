package c

import (
	"fmt"
	"strings"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/emit/internal/isa"
	"github.com/oddmath/oddmath/emit/internal/listing"
)

type printedJoint struct {
	Name, Public, Meaning, Definition string
	Parts                             []printedPart
	Loops                             map[string]string // by instruction set
	InTurn                            bool
}

// printedPart is a function of a joint: its plain entry point, and the parameter that takes its result.
type printedPart struct{ Name, Public, Result string }

// printJoint takes the name to define, and that of the function to call for a part off the main path.
func (p *printer) printJoint(joint listing.Joint, public string, ofPart func(name string) string) {
	printed := printedJoint{Name: joint.Name, Public: public, Meaning: joint.Meaning}
	parameters, arguments := p.Element+" x", "x"
	for _, name := range joint.Parts {
		part := printedPart{Name: name, Public: ofPart(name), Result: name + "_x"}
		parameters, arguments = parameters+", "+p.Element+" *"+part.Result, arguments+", "+part.Result
		printed.Parts = append(printed.Parts, part)
	}
	p.Joints = append(p.Joints, printed)
	body := p.body(joint.Func)
	printed.Definition = fmt.Sprintf("void %s(%s)%s", printed.Public, parameters, body)
	if multiplies(joint.Func) {
		p.Dispatches = true
		printed.Definition = fmt.Sprintf("@BODY void %s(%s)%s@FORMS(void, , %s, %[1]s, (%[2]s), (%[5]s))\n", p.bodyName(printed.Public), parameters, body, printed.Public, arguments)
	}
	if apart := printed.apart(); strings.Contains(body, apart) {
		text := "/* Out of line, so that the main path needs no stack frame. */\n"
		text += fmt.Sprintf("static @OUT_OF_LINE void %s(%s)\n{\n", apart, parameters)
		for _, part := range printed.Parts {
			text += fmt.Sprintf("    *%s = %s(x);\n", part.Result, part.Public)
		}
		printed.Definition = text + "}\n\n" + printed.Definition
	}
	p.Joints[len(p.Joints)-1] = printed
}

// printJointArray adds what the array form needs to the joint that was printed last.
func (p *printer) printJointArray(joint listing.Joint) {
	printed := &p.Joints[len(p.Joints)-1]
	if printed.InTurn = joint.InTurn; joint.Loops == nil {
		return
	}
	printed.Loops = map[string]string{}
	for _, set := range vectorSets {
		printed.Loops[set.Name] = comment(joint.Summary) + "\n" + printKernels(joint.Name, p.Element, isa.NewSchedule(set, joint.Loops...))
	}
}

// apart names the function that calls each part by itself.
func (j printedJoint) apart() string { return global(j.Name + "Apart") }

// stores ends a way through the joint that is being printed.
func (e expressions) stores(results *kernel.Node, indent string) string {
	var text strings.Builder
	joint, arguments := e.Joints[len(e.Joints)-1], "x"
	for i, part := range joint.Parts {
		if arguments += ", " + part.Result; len(results.Args) > 0 {
			fmt.Fprintf(&text, "%s*%s = %s;\n", indent, part.Result, e.value(results.Args[i]))
		}
	}
	if len(results.Args) == 0 {
		fmt.Fprintf(&text, "%s%s(%s);\n", indent, joint.apart(), arguments)
	}
	if indent != "    " {
		text.WriteString(indent + "return;\n")
	}
	return text.String()
}
