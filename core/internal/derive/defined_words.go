package derive

import (
	"fmt"
	"strings"
)

// This file words the routes of a user's own function, for emitted comments and for emit explain.

// spell words some ranges.
func (df Defined) spell(ranges []Range) string {
	const mostShown = 3
	variable, words := map[bool]string{true: "|x|", false: "x"}[df.IsSymmetric()], []string{}
	for _, r := range ranges[:min(len(ranges), mostShown)] {
		first, last := float32(df.Target.Format.Value(r.First)), float32(df.Target.Format.Value(r.Last))
		if r.First == r.Last {
			words = append(words, fmt.Sprintf("%s = %v", variable, first))
		} else {
			words = append(words, fmt.Sprintf("%v <= %s <= %v", min(first, last), variable, max(first, last)))
		}
	}
	if len(ranges) > mostShown {
		words = append(words, fmt.Sprintf("in %d more ranges", len(ranges)-mostShown))
	}
	return strings.Join(words, " or ")
}

// Describe says how a route finds its results, and for which inputs.
func (df Defined) Describe(r Route) (how, where string) {
	switch r.Method {
	case ByConstant:
		how = fmt.Sprintf("the constant %.9g", df.ConstantOf(r))
	case ByFormula:
		how = "the formula " + df.Branch(r).String()
	case BySeries:
		how = fmt.Sprintf("the series about %s, to order %d", map[bool]string{true: "infinity", false: "0"}[r.Far], r.Polynomials[0].Terms()-1)
	case ByPieces:
		how = fmt.Sprintf("a polynomial of degree %d, in %d pieces", r.Polynomials[0].Terms()-1, len(r.Pieces))
	case ByList:
		how = "a table of results"
	case ByScalar:
		how = "the scalar function"
	}
	return how, df.spell(r.Ranges)
}

func (df Defined) method(routes []Route) string {
	var sentences []string
	for _, r := range routes {
		if how, where := df.Describe(r); r.Method != ByConstant {
			sentences = append(sentences, fmt.Sprintf("Where %s, it takes %s.", where, how))
		}
	}
	if sentences == nil {
		return "It is constant on each of a few ranges."
	}
	return strings.Join(sentences, " ")
}
