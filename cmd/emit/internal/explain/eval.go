// Package explain describes results and fits to people, as text and as pictures.
package explain

import (
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/interval"
	"github.com/oddmath/oddmath/core/oracle"
)

func decimal(v float64) string { return strconv.FormatFloat(v, 'g', -1, 32) }
func hex(v float64) string     { return strconv.FormatFloat(v, 'x', -1, 64) }

// table aligns the tab-separated cells of some lines.
func table(lines []string) string {
	var text strings.Builder
	w := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	_, _ = fmt.Fprintln(w, strings.Join(lines, "\n")) // a Builder accepts every write
	_ = w.Flush()
	return text.String()
}

// Evaluation is a function's value at one input, or at one pair.
type Evaluation struct {
	name   string
	format format.Format
	inputs []Input
	exact  string // in words
	// odd is the result rounded to odd, which float64 has no type for.
	odd     float64
	results [format.ModeCount]uint64
}

// Evaluate asks the oracle. There is an input for each argument.
func Evaluate(f *funcs.Function, target format.Format, inputs ...Input) Evaluation {
	var p oracle.Point
	for i, input := range inputs {
		p[i] = valueOf(target, input.Pattern)
	}
	e := Evaluation{name: f.Name, format: target, inputs: inputs}
	if target == format.Float64 {
		e.exact, e.results = inWords(oracle.ValueAt64(f.Oracle(), p)), oracle.WideAt(f.Oracle(), p).InEachMode()
		return e
	}
	e.exact, e.odd = inWords(f.Oracle().ValueAt(p)), f.Oracle().OddAt(p, target.Odd())
	for _, m := range format.Modes() {
		e.results[m] = uint64(target.Round(e.odd, m))
	}
	return e
}

// decimal gives the shortest digits that tell a value from the others of float32, or of float64.
func (e Evaluation) decimal(v float64) string {
	return strconv.FormatFloat(v, 'g', -1, max(e.format.Width(), 32))
}

func (e Evaluation) bits(pattern uint64) string {
	return fmt.Sprintf("0x%0*x", (e.format.Width()+3)/4, pattern)
}

// String shows the exact value, its odd interval, and the result in each mode.
func (e Evaluation) String() string {
	show := func(pattern uint64) string {
		v := valueOf(e.format, pattern)
		return fmt.Sprintf("%s\t%s\t%s", e.decimal(v), hex(v), e.bits(pattern))
	}
	var arguments, rows []string
	head := []string{""}
	for _, input := range e.inputs {
		x := valueOf(e.format, input.Pattern)
		arguments, rows = append(arguments, e.decimal(x)), append(rows, "  input\t"+show(input.Pattern))
		if input.RoundedFrom != "" {
			rounded := fmt.Sprint(x)
			if e.format == format.Float64 { // whose shortest digits would be the input's own
				rounded = fmt.Sprintf("%.20g", x)
			}
			head = append(head,
				fmt.Sprintf("  note\t%s is not a value of %s, and was rounded to %s", input.RoundedFrom, e.format, rounded))
		}
	}
	head[0] = fmt.Sprintf("%s(%s) in %s", e.name, strings.Join(arguments, ", "), e.format)
	head = append(head, "  exact value  \t"+e.exact)
	if e.format != format.Float64 {
		bounds := interval.Of(e.format.Odd(), e.odd)
		span := fmt.Sprintf("(%s, %s)", hex(bounds.Low), hex(bounds.High))
		if bounds.Singleton() {
			span = "a singleton"
		}
		head = append(head, "  to odd\t"+hex(e.odd), "  odd interval\t"+span)
	}
	for _, m := range format.Modes() {
		rows = append(rows, fmt.Sprintf("  %s\t%s", m, show(e.results[m])))
	}
	return table(head) + table(rows)
}

// MarshalJSON gives the facts of String. Numbers are strings, since JSON has no infinity or NaN.
func (e Evaluation) MarshalJSON() ([]byte, error) {
	type number struct {
		Bits        string `json:"bits"`
		Value       string `json:"value"`
		RoundedFrom string `json:"rounded_from,omitempty"`
	}
	show := func(in Input) number {
		return number{e.bits(in.Pattern), fmt.Sprint(valueOf(e.format, in.Pattern)), in.RoundedFrom}
	}
	all := struct {
		Function string            `json:"function"`
		Format   string            `json:"format"`
		Inputs   []number          `json:"inputs"`
		Exact    string            `json:"exact"`
		Odd      string            `json:"odd,omitempty"`
		Interval []string          `json:"interval,omitempty"`
		Results  map[string]number `json:"results"`
	}{Function: e.name, Format: e.format.String(), Exact: e.exact, Results: map[string]number{}}
	if e.format != format.Float64 {
		bounds := interval.Of(e.format.Odd(), e.odd)
		all.Odd, all.Interval = hex(e.odd), []string{hex(bounds.Low), hex(bounds.High)}
	}
	for _, input := range e.inputs {
		all.Inputs = append(all.Inputs, show(input))
	}
	for _, m := range format.Modes() {
		all.Results[m.String()] = show(Input{Pattern: e.results[m]})
	}
	return json.Marshal(all)
}
