package explain

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/oddmath/oddmath/core/fit"
	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
)

// List returns the functions, formats and modes.
func List(defined []*funcs.Function) string {
	var functions, aliases, wide []string
	for _, f := range append(funcs.Catalogue(), defined...) {
		line := fmt.Sprintf("  %s\t%s", f.Name, f.Meaning)
		for i, part := range f.Parts {
			line += []string{"; it comes with ", " and "}[min(i, 1)] + part.Name
		}
		if f.Serves(fit.NewRequest(format.Float64).Target) {
			wide = append(wide, f.Name)
		}
		functions = append(functions, line)
		for _, alias := range f.Aliases {
			aliases = append(aliases, alias+" is accepted for "+f.Name)
		}
	}
	formats := []string{fmt.Sprintf("  eXmY\tIEEE-style, with %d to %d exponent bits and %d to %d fraction bits",
		format.MinExpBits, format.MaxExpBits, format.MinFracBits, format.MaxFracBits)}
	formats = append(formats, "  float64\te11m52, bias 1023, IEEE-style, with the functions "+strings.Join(wide, " "),
		"\t  also "+strings.Join(format.NamedFloat64().Names[1:], " "))
	for _, f := range format.AllNamed() {
		kind := cmp.Or(map[format.Kind]string{format.IEEE: "IEEE-style", format.FiniteNaN: "no infinity",
			format.Finite: "no infinity or NaN"}[f.Kind], "no infinity or -0")
		formats = append(formats,
			fmt.Sprintf("  %s\te%dm%d, bias %d, %s, up to %s", f.Names[0], f.ExpBits, f.FracBits, f.Bias(), kind,
				decimal(f.Value(f.Largest()))))
		if len(f.Names) > 1 {
			formats = append(formats, "\t  also "+strings.Join(f.Names[1:], " "))
		}
	}
	formats = append(formats,
		"  NAME"+format.SaturatingSuffix+"\tNAME, with overflow and infinities rounded to the largest value")
	var modes []string
	for _, m := range format.Modes() {
		modes = append(modes, fmt.Sprintf("  %d\t%s\t%s", m, m, strings.Join(Abbreviations(m), " ")))
	}
	return "Functions (" + strings.Join(aliases, "; ") + ")\n" + table(functions) + "\nFormats\n" + table(formats) +
		"\nModes\n" + table(modes)
}

// Abbreviations returns what hardware documents call a mode.
func Abbreviations(m format.Mode) []string {
	return [...][]string{{"rne"}, {"rna", "rmm"}, {"rtz"}, {"rtp", "rup"}, {"rtn", "rdn"}}[m]
}
