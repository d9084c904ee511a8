package fit

import (
	"errors"
	"math"
	"math/big"

	"gonum.org/v1/gonum/mat"
)

// A float64 solver's last bits, and its choice among nearly equal vertices, depend on whether the
// compiler fuses its arithmetic. So its answer is only a start. From there, pivots at high precision
// reach the one optimal vertex, which is the same wherever the generator runs.

const (
	vertexBits = 192
	// negligible is far above the error of that arithmetic, and far below anything in the data.
	negligible = 0x1p-100
)

func wide(v float64) *big.Float { return new(big.Float).SetPrec(vertexBits).SetFloat64(v) }

func narrow(v *big.Float) float64 {
	x, _ := v.Float64()
	return x
}

// tableau is a basis of the problem: minimise cost·w, where a w = rhs and w >= 0.
type tableau struct {
	a       *mat.Dense
	cost    []float64
	basis   []int          // the column in each place, or -1
	inverse [][]*big.Float // of the basis, with the basic values in one more column
	product *big.Float
}

func newTableau(a *mat.Dense, cost, rhs []float64) *tableau {
	t := &tableau{a: a, cost: cost, product: wide(0)}
	for i, value := range rhs {
		row := make([]*big.Float, len(rhs), len(rhs)+1)
		for j := range row {
			row[j] = wide(0)
		}
		row[i].SetInt64(1)
		t.basis, t.inverse = append(t.basis, -1), append(t.inverse, append(row, wide(value)))
	}
	return t
}

func (t *tableau) column(j int) []*big.Float {
	column := make([]*big.Float, len(t.basis))
	for i := range column {
		column[i] = wide(t.a.At(i, j))
	}
	return column
}

func (t *tableau) dot(u, v []*big.Float) *big.Float {
	sum := wide(0)
	for i := range min(len(u), len(v)) {
		sum.Add(sum, t.product.Mul(u[i], v[i]))
	}
	return sum
}

// enter brings a column into the basis, at the place with the highest score. It reports false if
// no place scores above -Inf.
func (t *tableau) enter(j int, score func(place int, entry *big.Float) *big.Float) bool {
	column, entries := t.column(j), make([]*big.Float, len(t.basis))
	place, best := -1, wide(math.Inf(-1))
	for i, row := range t.inverse {
		entries[i] = t.dot(row, column)
		if s := score(i, entries[i]); s != nil && s.Cmp(best) > 0 {
			place, best = i, s
		}
	}
	if place < 0 {
		return false
	}
	pivot := t.inverse[place]
	for _, v := range pivot {
		v.Quo(v, entries[place])
	}
	for i, row := range t.inverse {
		for k := range row {
			if i != place {
				row[k].Sub(row[k], t.product.Mul(entries[i], pivot[k]))
			}
		}
	}
	t.basis[place] = j
	return true
}

func (t *tableau) value(place int) *big.Float { return t.inverse[place][len(t.basis)] }

// adopt makes the columns the basis, and reports whether they are a feasible one.
func (t *tableau) adopt(columns []int) bool {
	for _, j := range columns {
		if !t.enter(j, func(place int, entry *big.Float) *big.Float {
			if t.basis[place] >= 0 || math.Abs(narrow(entry)) < 0x1p-50 {
				return nil
			}
			return new(big.Float).Abs(entry)
		}) {
			return false
		}
	}
	for place := range t.basis {
		if t.value(place).Sign() < 0 {
			return false
		}
	}
	return true
}

// prices returns the point at which the basic columns' inequalities hold with equality.
func (t *tableau) prices() []*big.Float {
	prices := make([]*big.Float, len(t.basis))
	for k := range prices {
		prices[k] = wide(0)
		for place, j := range t.basis {
			prices[k].Add(prices[k], t.product.Mul(wide(t.cost[j]), t.inverse[place][k]))
		}
	}
	return prices
}

// violated returns the column whose inequality the prices miss by most, or -1.
func (t *tableau) violated(prices []*big.Float) int {
	rough := make([]float64, len(prices))
	for i, price := range prices {
		rough[i] = narrow(price)
	}
	worst, least := -1, -negligible
	for j, cost := range t.cost {
		slack, size := cost, math.Abs(cost)
		for i, price := range rough {
			term := float64(t.a.At(i, j) * price)
			slack, size = slack-term, size+math.Abs(term)
		}
		if math.Abs(slack) < size*0x1p-40 {
			slack = narrow(t.product.Sub(wide(cost), t.dot(prices, t.column(j))))
		}
		if slack < least*max(size, 1) {
			worst, least = j, slack/max(size, 1)
		}
	}
	return worst
}

var errUnbounded = errors.New("the simplex method found no vertex")

// optimise pivots from a feasible basis to the optimal one, and returns its prices.
func (t *tableau) optimise() ([]float64, error) {
	for range maxPivots {
		prices := t.prices()
		j := t.violated(prices)
		if j < 0 {
			point, grain := make([]float64, len(prices)), wide(negligible*0x1p20*0x1p192)
			for i, price := range prices {
				// Adding and taking away drops the bits that depend on the way here.
				point[i] = narrow(price.Sub(price.Add(price, grain), grain))
			}
			return point, nil
		}
		if !t.enter(j, func(place int, entry *big.Float) *big.Float {
			if narrow(entry) < negligible {
				return nil
			}
			ratio := new(big.Float).Quo(t.value(place), entry)
			return ratio.Neg(ratio)
		}) {
			return nil, errUnbounded
		}
	}
	return nil, errStalled
}
