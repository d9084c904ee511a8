package fit

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"

	"github.com/oddmath/oddmath/core/interval"
)

// inequality says a·δ + margin <= b.
type inequality struct {
	a []float64
	b float64
}

// metered counts reads of a matrix. lp.Simplex has no iteration limit but reads a column at each
// pivot, so this ends a stall, and at the same point on every run.
type metered struct {
	dense *mat.Dense
	reads *int
}

const maxPivots = 2000

var errStalled = errors.New("the simplex method stalled")

func (m metered) Dims() (int, int) { return m.dense.Dims() }
func (m metered) T() mat.Matrix    { return mat.Transpose{Matrix: m} }
func (m metered) At(i, j int) float64 {
	if *m.reads--; *m.reads < 0 {
		panic(errStalled)
	}
	return m.dense.At(i, j)
}

// simplex maximises the margin, subject to the inequalities and |δ_j| <= 1.
//
// It hands gonum the dual, which has n + 1 rows however many inequalities there are. The columns
// in the optimal basis are the inequalities that hold with equality, and those give δ.
func simplex(rows []inequality, n int) (delta []float64, margin float64, err error) {
	defer func() {
		if failure := recover(); failure != nil {
			err = fmt.Errorf("%v", failure)
		}
	}()
	columns := len(rows) + 2*n
	a, cost, rhs := mat.NewDense(n+1, columns, nil), make([]float64, columns), make([]float64, n+1)
	for i, row := range rows {
		a.SetCol(i, append(slices.Clip(row.a), 1))
		cost[i] = row.b
	}
	rhs[n] = 1
	basis := []int{0}
	for j := range n {
		upper := len(rows) + 2*j
		a.Set(j, upper, 1)
		a.Set(j, upper+1, -1)
		cost[upper], cost[upper+1] = 1, 1
		// A slight, irregular tilt keeps every basic value above 0, so that the optimum is unique
		// and its basis can be read off.
		rhs[j] = 1e-7 * math.Sqrt(float64(j)+1.3)
		if rows[0].a[j] > rhs[j] {
			upper++
		}
		basis = append(basis, upper)
	}
	t := newTableau(a, cost, rhs)
	if guess := guessBasis(a, cost, rhs, basis); guess == nil || !t.adopt(guess) {
		if t = newTableau(a, cost, rhs); !t.adopt(basis) {
			return nil, 0, errUnbounded
		}
	}
	point, err := t.optimise()
	if err != nil {
		return nil, 0, err
	}
	return point[:n], point[n], nil
}

// guessBasis returns the basis that gonum takes to be optimal, or nil if it gives up.
func guessBasis(a *mat.Dense, cost, rhs []float64, start []int) (basis []int) {
	defer func() {
		if recover() != nil {
			basis = nil
		}
	}()
	const tolerance = 1e-11
	reads := len(rhs) * (4*len(cost) + maxPivots)
	_, weights, err := lp.Simplex(cost, metered{a, &reads}, rhs, tolerance, start)
	if err != nil {
		return nil
	}
	order := make([]int, len(cost))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(math.Abs(weights[j]), math.Abs(weights[i])) })
	return order[:len(rhs)]
}

// program is a max-margin problem with many constraints, of which few ever matter.
type program struct {
	constraints []interval.Reduced
	dropped     []bool
	n           int
	working     []int // the constraints that the solver has been shown
	solves      int
	effort      *effort
	final       bool // no later program can mend what this one misses
}

// solve is the counterexample-guided loop: it solves for the working set, adds the constraints that
// the answer serves worst, and repeats. It returns the least margin over all that are not dropped.
// If that falls below floor it may stop early.
func (p *program) solve(floor float64) (delta []float64, margin float64, err error) {
	const maxRounds, slack = 200, 1e-7
	delta, promised := make([]float64, p.n), math.Inf(1)
	for range maxRounds {
		worst, least := p.worst(delta, promised-slack)
		fresh := slices.DeleteFunc(worst, func(i int) bool { return slices.Contains(p.working, i) })
		if p.working = append(p.working, fresh...); len(fresh) == 0 && promised < math.Inf(1) {
			return delta, least, nil
		}
		var rows []inequality
		for _, i := range p.working {
			if !p.dropped[i] {
				rows = append(rows, sides(p.constraints[i])...)
			}
		}
		if len(rows) == 0 {
			return delta, least, nil
		}
		if p.solves++; !p.effort.spend(solveEffort(p.n)) {
			return nil, 0, errGivenUp
		}
		if delta, promised, err = simplex(rows, p.n); err != nil || promised < floor {
			return delta, promised, err
		}
	}
	return nil, 0, errStalled
}

// sides returns the boundaries of a constraint that can decide the margin. A boundary that is further off
// than the other by more than δ can move is left out, which keeps the numbers near 1.
func sides(c interval.Reduced) []inequality {
	reach, negated := 0.0, make([]float64, len(c.Gradient))
	for j, g := range c.Gradient {
		reach, negated[j] = reach+float64(2*math.Abs(g)), -g
	}
	var rows []inequality
	if c.High <= -c.Low+reach {
		rows = append(rows, inequality{c.Gradient, c.High})
	}
	if -c.Low <= c.High+reach {
		rows = append(rows, inequality{negated, -c.Low})
	}
	return rows
}

// worst returns some constraints whose margin is below the limit, and the least margin. It takes the
// worst of each of several runs, since neighbours tend to say the same thing.
func (p *program) worst(delta []float64, limit float64) (indices []int, least float64) {
	least = math.Inf(1)
	run := len(p.constraints)/(4*p.n+4) + 1
	for first := 0; first < len(p.constraints); first += run {
		index, low := -1, limit
		for i := first; i < min(first+run, len(p.constraints)); i++ {
			if p.dropped[i] {
				continue
			}
			margin := p.constraints[i].Margin(delta)
			if least = min(least, margin); margin < low {
				index, low = i, margin
			}
		}
		if index >= 0 {
			indices = append(indices, index)
		}
	}
	return indices, least
}

// satisfyMost meets as many constraints as it can. If not all, it drops those that δ = 0 misses,
// which leaves a feasible problem, and takes them back one at a time, so it never ends worse than it began.
func (p *program) satisfyMost() ([]float64, error) {
	const maxRetries = 256
	if delta, margin, err := p.solve(0); err != nil || margin > 0 {
		return delta, err
	}
	zero := make([]float64, p.n)
	var missed []int
	for i, c := range p.constraints {
		if c.Margin(zero) <= 0 {
			p.dropped[i], missed = true, append(missed, i)
		}
	}
	slices.SortStableFunc(missed, func(i, j int) int {
		return cmp.Compare(p.constraints[j].Margin(zero), p.constraints[i].Margin(zero))
	})
	best, _, err := p.solve(math.Inf(-1))
	if err != nil {
		return nil, err
	}
	for _, i := range missed[:min(len(missed), maxRetries)] {
		p.dropped[i] = false
		switch delta, margin, err := p.solve(0); {
		case err != nil:
			return nil, err
		case margin > 0:
			best = delta
		case p.final && !p.effort.miss():
			return nil, errGivenUp
		default:
			p.dropped[i] = true
		}
	}
	return best, nil
}
