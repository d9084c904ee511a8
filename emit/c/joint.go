package c

import (
	"fmt"
	"strings"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/emit/internal/listing"
)

type printedJoint struct {
	Name, Public, Meaning, Definition string
	Parts                             []printedPart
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
	p.Joints[len(p.Joints)-1] = printed
}

// stores ends a way through the joint that is being printed.
func (e expressions) stores(results *kernel.Node, indent string) string {
	var text strings.Builder
	for i, part := range e.Joints[len(e.Joints)-1].Parts {
		value := part.Public + "(x)"
		if len(results.Args) > 0 {
			value = e.value(results.Args[i])
		}
		fmt.Fprintf(&text, "%s*%s = %s;\n", indent, part.Result, value)
	}
	if indent != "    " {
		text.WriteString(indent + "return;\n")
	}
	return text.String()
}
