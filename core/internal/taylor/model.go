// Package taylor is the arithmetic of Taylor models (Makino and Berz): polynomials that enclose a value over a whole
// box of inputs.
//
// A model's variables run from -1 to 1 across the box. As in affine arithmetic, it also has noise symbols: unknown
// numbers from -1 to 1, such as a rounding error. A symbol keeps its identity, so an error that one step makes and a
// later step takes back cancels. That is all that two-word arithmetic needs.
package taylor

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/oddmath/oddmath/internal/precise"
)

// Variables is how many a model can have.
const Variables = 5

// Symbol names a noise symbol. It runs from 1 to MaxSymbol.
type Symbol uint16

// MaxSymbol is the last.
const MaxSymbol = 1<<symbolBits - 1

// monomial holds the power of each variable, and above those up to three symbols in ascending order.
type monomial uint64

const (
	powerBits, symbolBits, mostSymbols = 6, 10, 3

	symbolShift = Variables * powerBits
	powersMask  = 1<<symbolShift - 1
	// topBits has the top bit of each power, and lowBits the lowest. Powers stay below the top bit, so sums never carry.
	lowBits = powersMask / (1<<powerBits - 1)
	topBits = lowBits << (powerBits - 1)
)

func (m monomial) power(variable int) int {
	return int(m >> (variable * powerBits) & (1<<powerBits - 1))
}

// times reports false if the product has no room.
func (m monomial) times(n monomial) (product monomial, ok bool) {
	product = m&powersMask + n&powersMask
	first, second, shift := m>>symbolShift, n>>symbolShift, symbolShift
	for first != 0 && second != 0 {
		if first&MaxSymbol > second&MaxSymbol {
			first, second = second, first
		}
		product, first, shift = product|first&MaxSymbol<<shift, first>>symbolBits, shift+symbolBits
		if shift == symbolShift+mostSymbols*symbolBits {
			return 0, false
		}
	}
	rest := first | second
	return product | rest<<shift, product&topBits == 0 && rest>>(symbolShift+mostSymbols*symbolBits-shift) == 0
}

type term struct {
	monomial
	coefficient
}

// Model is an immutable enclosure: the value is within slack of the polynomial. The zero Model is exactly 0.
type Model struct {
	terms []term // in ascending order, and none of them 0
	slack float64
}

// negligible is the share of a product below which one of its terms goes into the slack.
const negligible = 0x1p-84

// underflow bounds all that the coefficients of one product can lose to it.
const underflow = 0x1p-1000

func single(m monomial, size float64) Model {
	if size == 0 {
		return Model{}
	}
	return Model{terms: []term{{m, coefficient{high: size}}}}
}

// Constant returns the model of a number.
func Constant(x float64) Model { return single(0, x) }

// Of returns the model of a number that is right to 110 bits.
func Of(x precise.Real) Model {
	high, rest := x.Split(53)
	return Constant(high).Add(Constant(rest.Float())).Loosened(float64(math.Abs(high) * 0x1p-105))
}

// Variable returns the model that runs over an interval as one of the variables does.
func Variable(variable int, over Interval) Model {
	middle, radius := over.Centre()
	return Constant(middle).Add(single(1<<(variable*powerBits), radius))
}

// Noise returns the model of an unknown number in an interval.
func Noise(s Symbol, within Interval) Model {
	middle, radius := within.Centre()
	return Constant(middle).Add(single(monomial(s)<<symbolShift, radius))
}

// Loosened returns a with a further error of up to some size.
func (a Model) Loosened(size float64) Model { return Model{a.terms, Up(a.slack + size)} }

// Naming returns a with its slack turned into a symbol that is new, so that all uses of the result agree on it.
func (a Model) Naming(s Symbol) Model {
	return Model{terms: a.terms}.Add(single(monomial(s)<<symbolShift, a.slack))
}

// Pruned returns a with each term up to some size moved into its slack.
func (a Model) Pruned(size float64) Model {
	pruned := Model{make([]term, 0, len(a.terms)), a.slack}
	for _, t := range a.terms {
		if t.size() > size {
			pruned.terms = append(pruned.terms, t)
		} else {
			pruned.slack += t.size()
		}
	}
	return pruned.Loosened(0)
}

// IsConstant reports whether a is one known number.
func (a Model) IsConstant() bool {
	return a.slack == 0 && (len(a.terms) == 0 || len(a.terms) == 1 && a.terms[0].monomial == 0)
}

// Add returns a + b.
func (a Model) Add(b Model) Model {
	sum := Model{make([]term, 0, len(a.terms)+len(b.terms)), a.slack + b.slack}
	first, second := a.terms, b.terms
	for len(first) > 0 && len(second) > 0 {
		switch {
		case first[0].monomial < second[0].monomial:
			sum.terms, first = append(sum.terms, first[0]), first[1:]
		case first[0].monomial > second[0].monomial:
			sum.terms, second = append(sum.terms, second[0]), second[1:]
		default:
			c, lost := first[0].plus(second[0].coefficient)
			if sum.slack += lost; c.high != 0 {
				sum.terms = append(sum.terms, term{first[0].monomial, c})
			}
			first, second = first[1:], second[1:]
		}
	}
	return Model{append(append(sum.terms, first...), second...), Up(sum.slack)}
}

// Neg returns -a.
func (a Model) Neg() Model { return a.Scaled(-1) }

// Sub returns a - b.
func (a Model) Sub(b Model) Model { return a.Add(b.Neg()) }

// Scaled returns a times a power of two, of either sign.
func (a Model) Scaled(factor float64) Model {
	scaled := Model{make([]term, len(a.terms)), float64(a.slack * math.Abs(factor))}
	for i, t := range a.terms {
		scaled.terms[i] = term{t.monomial, coefficient{float64(t.high * factor), float64(t.low * factor)}}
	}
	return scaled
}

// size bounds the polynomial's magnitude, but for padding.
func (a Model) size() (sum float64) {
	for _, t := range a.terms {
		sum += t.size()
	}
	return sum
}

// Mul returns a b.
func (a Model) Mul(b Model) Model {
	// Near 1 it is the distance from 1 that must keep its precision.
	size := float64(a.size() * b.size())
	return a.mulAbove(b, min(size, math.Abs(size-1)+0x1p-24)*negligible)
}

// mulAbove keeps the terms above a threshold.
func (a Model) mulAbove(b Model, threshold float64) Model {
	sizeA, sizeB := a.size(), b.size()
	slack := float64(a.slack*(sizeB+b.slack)) + float64(b.slack*sizeA)
	if sizeA+a.slack == 0 || sizeB+b.slack == 0 {
		return Model{}
	}
	terms := make([]term, 0, 2*(len(a.terms)+len(b.terms)))
	for _, s := range a.terms {
		for _, t := range b.terms {
			size := float64(s.size() * t.size())
			if size <= threshold || size < 0x1p-900 {
				slack += size + underflow
				continue
			}
			m, ok := s.monomial.times(t.monomial)
			if !ok {
				slack += size
				continue
			}
			c, lost := s.coefficient.times(t.coefficient)
			terms, slack = append(terms, term{m, c}), slack+lost
		}
	}
	return gathered(terms, slack)
}

// gathered adds up like terms. It finds them through a hash table, since sorting them all would take most of a run.
func gathered(terms []term, slack float64) Model {
	const mixer = 0x9e3779b97f4a7c15
	var room [1 << 9]int32
	places, tableBits := room[:], bits.Len(uint(len(terms)))+1
	if len(places) < 1<<tableBits {
		places = make([]int32, 1<<tableBits)
	}
	kept := terms[:0]
	for _, t := range terms {
		slot := uint64(t.monomial) * mixer >> (64 - tableBits)
		for places[slot] != 0 && kept[places[slot]-1].monomial != t.monomial {
			slot = (slot + 1) % (1 << tableBits)
		}
		if places[slot] == 0 {
			kept, places[slot] = append(kept, t), int32(len(kept)+1)
			continue
		}
		like, lost := &kept[places[slot]-1], 0.0
		like.coefficient, lost = like.plus(t.coefficient)
		slack += lost
	}
	kept = slices.DeleteFunc(kept, func(t term) bool { return t.high == 0 })
	slices.SortFunc(kept, func(s, t term) int { return cmp.Compare(s.monomial, t.monomial) })
	return Model{kept, Up(slack)}
}
