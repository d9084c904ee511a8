package fit

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/oddmath/oddmath/core/interval"
)

func newProgram(constraints ...interval.Reduced) *program {
	return &program{constraints: constraints, dropped: make([]bool, len(constraints)), n: len(constraints[0].Gradient)}
}

// The line nearest to x² on [0, 1] is x - 1/8, and it misses by 1/8.
func TestTheLoopFindsAKnownMinimax(t *testing.T) {
	var constraints []interval.Reduced
	for i := range 4097 {
		x := float64(i) / 4096
		constraints = append(constraints, interval.Reduced{Gradient: []float64{2, 2 * x}, Low: x * x, High: x * x})
	}
	p := newProgram(constraints...)
	delta, margin, err := p.solve(math.Inf(-1))
	if err != nil || float32(2*delta[0]) != -0.125 || float32(2*delta[1]) != 1 || float32(margin) != -0.125 ||
		len(p.working) > 100 {
		t.Errorf("got %v with margin %v from %d constraints (%v)", delta, margin, len(p.working), err)
	}
}

func TestOnlyTheConflictingConstraintIsDropped(t *testing.T) {
	within := func(low, high float64) interval.Reduced {
		return interval.Reduced{Gradient: []float64{1}, Low: low, High: high}
	}
	p := newProgram(within(-0.5, 0.5), within(0.25, 2), within(0.75, 2))
	delta, err := p.satisfyMost()
	if err != nil || delta[0] != 0.375 || !slices.Equal(p.dropped, []bool{false, false, true}) {
		t.Errorf("got %v, dropping %v (%v)", delta, p.dropped, err)
	}
}

func TestTheSolverCannotPanicOrStall(t *testing.T) {
	if _, _, err := simplex([]inequality{{[]float64{math.NaN()}, math.NaN()}, {[]float64{1, 2}, 0}}, 1); err == nil {
		t.Error("a malformed program was solved")
	}
	defer func() {
		if err, _ := recover().(error); !errors.Is(err, errStalled) {
			t.Errorf("a matrix with no reads left gave %v", err)
		}
	}()
	metered{mat.NewDense(1, 1, nil), new(int)}.At(0, 0)
}
