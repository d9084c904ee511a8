// Package bound derives the error of a fast path from its graph.
//
// It runs the graph on Taylor models, over boxes that cover the inputs, and subtracts the model of the exact function.
// Each rounding adds a noise symbol. The result holds in every rounding direction, however products are fused into
// sums, and with flush-to-zero on. Where the graph chooses (a table's row, a sign, a whole number), each choice gets a
// box of its own, so every row of every table is compared with the function itself. A box that is too coarse is halved.
package bound

import (
	"container/heap"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/oddmath/oddmath/core/internal/taylor"
	"github.com/oddmath/oddmath/core/kernel"
)

// Problem is an approximation: 2^e times the sum of some Words stands for the Exact value.
type Problem struct {
	// Vector says that the graph runs only to nearest, with nothing fused but by request.
	Vector  bool
	Regions []Region
	// Outside are conditions under which the approximation is not used.
	Outside []*kernel.Node
	Words   []*kernel.Node
	// Scale, if not nil, is a word that adds e to a number's exponent field. The result must stay normal, unless
	// the code can round AnyResult. Then e must only fit the field and the sign bit.
	Scale     *kernel.Node
	AnyResult bool
	// Power, if not nil, is a step that makes a number from its bits, and is a factor of the one word. Then 2^e is that
	// number's binade, and the word is taken as it is.
	Power *kernel.Node
	// Size is what the error is measured against. Any positive value is sound, and a good one follows the error. If it is
	// nil, the error is relative to the one word.
	Size *kernel.Node
	// Exact returns the function's value, over 2^e.
	Exact func(Reals) Real
	// Sharp also halves each box in which the first word varies by over a factor of two, so that Result.Low is sharp.
	Sharp bool
	// Claims are the operations that the description takes to be exact. None is believed.
	Claims []*kernel.Node
	// Summaries stand in for parts of the graph.
	Summaries []*Summary
}

// Region is a set of inputs. Each is a number from its own range, times S^Degree.
type Region struct {
	Inputs []Input
	// S is any real number from 2^Low to 2^High, or if Binary is set any power of two there.
	Low, High int
	Binary    bool
}

// Input is a node whose value is given. It need not be a parameter.
type Input struct {
	Node   *kernel.Node
	Range  taylor.Interval
	Degree int
	Bits   int // the most significant bits that it has
}

// Result holds for every input of the regions that is not Outside.
type Result struct {
	// Error is at least the approximation's, over Size. For two words it also covers one more rounding of the low word,
	// which a rounding test makes.
	Error float64
	// Low is the most that the last word can be, over the first word's magnitude plus Size.
	Low float64
	// The first word is 0, or from Smallest to Largest in magnitude. It has at most so many significant Bits.
	Smallest, Largest float64
	Bits              int
	// LargestLow is the most that the last of two words can be, and Size is from LeastSize to LargestSize. They hold
	// where the regions have no scale.
	LargestLow, LeastSize, LargestSize float64
	// Boxes is how many were analysed, and Where describes the one that decides the Error.
	Boxes int
	Where string

	stretches []stretch
}

// ErrNoBound marks a graph for which no bound could be derived.
var ErrNoBound = errors.New("no error bound can be derived")

// The limits of the search.
const (
	mostBoxes, mostDepth = 1 << 19, 256
	// mostSpread is how much Size, or a relative error, may vary within the box that decides the bound.
	mostSpread = 1.2
)

// outcome is what a box came to.
type outcome struct {
	box
	Result
	spread float64
	widest int // the variable that makes most of that spread, or -1
}

// worstFirst is a heap.
type worstFirst []*outcome

func (w worstFirst) Len() int           { return len(w) }
func (w worstFirst) Less(i, j int) bool { return w[i].Error > w[j].Error }
func (w worstFirst) Swap(i, j int)      { w[i], w[j] = w[j], w[i] }
func (w *worstFirst) Push(x any)        { *w = append(*w, x.(*outcome)) }
func (w *worstFirst) Pop() (last any) {
	*w, last = (*w)[:len(*w)-1], (*w)[len(*w)-1]
	return last
}

type search struct {
	*Problem
	done  worstFirst
	boxes int
}

// Derive returns the bound. Its error names the step that stands in the way.
func (p *Problem) Derive(ctx context.Context) (Result, error) {
	s := &search{Problem: p}
	var waiting []box
	for i := range p.Regions {
		waiting = append(waiting, p.Regions[i].box())
	}
	for len(waiting) > 0 {
		if err := s.cover(ctx, waiting); err != nil {
			return Result{}, err
		}
		if len(s.done) == 0 {
			return Result{}, fmt.Errorf("%w: it serves no input", ErrNoBound)
		}
		if waiting = nil; s.done[0].spread > mostSpread {
			waiting = s.done[0].halves(s.done[0].widest)
		}
		if waiting != nil {
			heap.Pop(&s.done)
		}
	}
	all := Result{Smallest: math.Inf(1), LeastSize: math.Inf(1), Boxes: s.boxes, Where: s.done[0].String()}
	for _, o := range s.done {
		all.stretches = append(all.stretches, o.stretches...)
		all.Error, all.Low = max(all.Error, o.Error), max(all.Low, o.Low)
		all.LeastSize, all.LargestSize = min(all.LeastSize, o.LeastSize), max(all.LargestSize, o.LargestSize)
		all.LargestLow = max(all.LargestLow, o.LargestLow)
		all.Smallest, all.Largest, all.Bits = min(all.Smallest, o.Smallest), max(all.Largest, o.Largest), max(all.Bits, o.Bits)
	}
	if !(all.Error < math.Inf(1)) {
		return all, fmt.Errorf("%w: the size that the error is measured against can be 0, %s", ErrNoBound, all.Where)
	}
	return all, nil
}

// cover analyses some boxes, and the parts that they fall into. It goes depth first, to meet an obstacle early.
func (s *search) cover(ctx context.Context, waiting []box) error {
	for len(waiting) > 0 {
		b := waiting[len(waiting)-1]
		waiting = waiting[:len(waiting)-1]
		if s.boxes++; s.boxes > mostBoxes {
			return fmt.Errorf("%w within %d boxes", ErrNoBound, mostBoxes)
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		o, stop := s.analyse(b)
		switch {
		case stop == nil:
			heap.Push(&s.done, o)
		case stop.obstacle != "" && stop.parts == nil:
			return fmt.Errorf("%w: %s, %s", ErrNoBound, stop.obstacle, b)
		default:
			waiting = append(waiting, stop.parts...)
		}
	}
	return nil
}

// analyse runs the graph on one box. It returns an outcome, or else why it stopped.
func (s *search) analyse(b box) (o *outcome, stop *interruption) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case *interruption:
			stop = cause
		default:
			panic(cause)
		}
	}()
	if !b.fitToInputs() {
		return nil, &interruption{}
	}
	r := newRun(s.Problem, b)
	for _, outside := range s.Outside {
		if r.truth(outside) {
			return nil, &interruption{}
		}
	}
	if s.Size == nil {
		return r.measureRelative(), nil
	}
	return r.measure(), nil
}
