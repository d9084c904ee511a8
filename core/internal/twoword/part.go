package twoword

import (
	"context"
	"fmt"
	"sync"

	"github.com/oddmath/oddmath/core/internal/bound"
	"github.com/oddmath/oddmath/core/internal/taylor"
	"github.com/oddmath/oddmath/core/kernel"
)

// part is a value that approximates a function of one node, and is bounded on its own. The rest of the path then sees
// only the function and the error.
type part struct {
	Value
	function       string
	exact          func(bound.Real) bound.Real
	argument, size *kernel.Node
	// The regions cover the domain.
	domain  taylor.Interval
	regions []bound.Region
}

// Part marks v as one, for an argument from low up to high, with an error that is absolute.
func (d *Derivation) Part(name string, v Value, exact func(bound.Real) bound.Real, argument *kernel.Node, low, high float64) Value {
	domain := d.upTo(low, high)
	d.parts = append(d.parts, part{
		Value: v.named(name), function: name, exact: exact, argument: argument, size: d.Number(1), domain: domain,
		regions: []bound.Region{{Inputs: []bound.Input{{Node: argument, Range: domain, Bits: d.Precision()}}}},
	})
	return v
}

// summaries bounds each part, in the light of those before it.
func (d *Derivation) summaries(ctx context.Context) (all []*bound.Summary, boxes int, err error) {
	for _, p := range d.parts {
		result, err := d.remembered(ctx, p.function, &bound.Problem{
			Vector: d.Vector, Regions: p.regions, Words: []*kernel.Node{p.High, p.Low}, Size: p.size, Claims: d.claims, Summaries: all,
			Exact: func(m bound.Reals) bound.Real { return p.exact(m.Value(p.argument)) },
		})
		if err != nil {
			return nil, 0, err
		}
		all = append(all, &bound.Summary{Argument: p.argument, High: p.High, Low: p.Low, Exact: p.exact, Domain: p.domain, Result: result})
		boxes += result.Boxes
	}
	return all, boxes, nil
}

// knownBounds holds those of the parts that several paths have.
var knownBounds sync.Map

// remembered derives a bound, unless that of the same graph against the same function is known.
func (d *Derivation) remembered(ctx context.Context, function string, p *bound.Problem) (bound.Result, error) {
	b, inputs, key := kernel.NewBuilder(d.Float, ""), map[*kernel.Node]*kernel.Node{}, fmt.Sprint(function, d.Vector)
	for _, region := range p.Regions {
		for i, input := range region.Inputs {
			inputs[input.Node] = b.Param(fmt.Sprint("input", i), d.Float)
			if input.Node.Op == kernel.FromBits {
				inputs[input.Node.Args[0]] = inputs[input.Node].Bits()
			}
			key += fmt.Sprint(input.Range, input.Degree, input.Bits, region.Low, region.High)
		}
	}
	for _, root := range append([]*kernel.Node{p.Size, p.Scale}, p.Words...) {
		if root != nil {
			key += kernel.Hash(b.Import(root, inputs))
		}
	}
	if known, ok := knownBounds.Load(key); ok {
		return known.(bound.Result), nil
	}
	result, err := p.Derive(ctx)
	if err == nil {
		knownBounds.Store(key, result)
	}
	return result, err
}
