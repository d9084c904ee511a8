package c

import (
	"fmt"
	"strings"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/emit/internal/isa"
	"github.com/oddmath/oddmath/emit/internal/listing"
	"github.com/oddmath/oddmath/internal/core/traits"
)

type printedJoint struct {
	Name, Public, Meaning, Definition string
	Parts                             []printedPart
	Loops                             map[string]string // by instruction set
	InTurn                            bool
}

// printedPart is a function of a joint: its plain entry point, and the parameter that takes its result.
type printedPart struct{ Name, Public, Result string }

func resultOf(part string) string { return part + "_x" }

// apart names the function that calls each part by itself.
func apart(joint traits.Joint) string { return global(joint.Name + "Apart") }

// argumentsOf returns what passes a joint's parameters on.
func argumentsOf(joint traits.Joint) string {
	arguments := "x"
	for _, part := range joint.Parts {
		arguments += ", " + resultOf(part)
	}
	return arguments
}

// scalarJoint takes the name to define, and that of the function to call for a part off the main path.
func (p *printer) scalarJoint(joint listing.Joint, public string, ofPart func(name string) string) printedJoint {
	printed, parameters := printedJoint{Name: joint.Name, Public: public, Meaning: joint.Meaning, InTurn: joint.InTurn}, p.Element+" x"
	for _, name := range joint.Parts {
		parameters += ", " + p.Element + " *" + resultOf(name)
		printed.Parts = append(printed.Parts, printedPart{name, ofPart(name), resultOf(name)})
	}
	body := p.body(joint.Func)
	printed.Definition = fmt.Sprintf("void %s(%s)%s", public, parameters, body)
	if multiplies(joint.Func) {
		p.Dispatches = true
		printed.Definition = fmt.Sprintf("@BODY void %s(%s)%s@FORMS(void, , %s, %[1]s, (%[2]s), (%[5]s))\n", p.bodyName(public), parameters, body, public, argumentsOf(joint.Joint))
	}
	if strings.Contains(body, apart(joint.Joint)) {
		text := "/* Out of line, so that the main path needs no stack frame. */\n"
		text += fmt.Sprintf("static @OUT_OF_LINE void %s(%s)\n{\n", apart(joint.Joint), parameters)
		for _, part := range printed.Parts {
			text += fmt.Sprintf("    *%s = %s(x);\n", part.Result, part.Public)
		}
		printed.Definition = text + "}\n\n" + printed.Definition
	}
	return printed
}

func (p *printer) printJoint(joint listing.Joint) {
	public := func(function string) string {
		_, name := Names(p.Library, p.Prefix, function)
		return name
	}
	printed := p.scalarJoint(joint, public(joint.Name), public)
	if joint.Loops != nil {
		printed.Loops = map[string]string{}
		for _, set := range vectorSets {
			printed.Loops[set.Name] = comment(joint.Summary) + "\n" + printKernels(joint.Name, p.Element, isa.NewSchedule(set, joint.Loops...))
		}
	}
	p.Joints = append(p.Joints, printed)
}

// stores ends a way through a joint.
func (e expressions) stores(results *kernel.Node, indent string) string {
	var text strings.Builder
	joint := traits.Joints[results.Value]
	for i, result := range results.Args {
		fmt.Fprintf(&text, "%s*%s = %s;\n", indent, resultOf(joint.Parts[i]), e.value(result))
	}
	if len(results.Args) == 0 {
		fmt.Fprintf(&text, "%s%s(%s);\n", indent, apart(joint), argumentsOf(joint))
	}
	if indent != "    " {
		text.WriteString(indent + "return;\n")
	}
	return text.String()
}
