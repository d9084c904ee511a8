package bound

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/oddmath/oddmath/core/internal/taylor"
	"github.com/oddmath/oddmath/core/kernel"
)

// run is the analysis of one box.
type run struct {
	*Problem
	box
	float kernel.Type

	numbers map[*kernel.Node]*number
	words   map[*kernel.Node]word
	truths  map[*kernel.Node]bool
	// approximated holds the exact value of each summary, under its high word.
	approximated map[*kernel.Node]*number
	// comparisons says whether the first of two numbers is below the second.
	comparisons map[[2]*number]bool
	// step is the node being analysed, and named the nearest one after it that has a name.
	step, named *kernel.Node
	asked       map[*kernel.Node]int
	// owners holds the variable that each noise symbol follows, or -1.
	owners []int
	// borrowed is how many variables that no input has stand for errors.
	borrowed int

	// logScale is the logarithm of a binary scale, and rounding the graph's one rounding to a whole number.
	logScale *number
	rounding *wholeNumber
	// carried is the exponent of the problem's Power.
	carried *number
	powers  []power
}

// interruption ends a run, by a panic, and has the box replaced by some parts. With none, the box holds no input
// that matters, or else the obstacle is final.
type interruption struct {
	parts    []box
	obstacle string
}

func newRun(p *Problem, b box) *run {
	r := &run{
		Problem: p, box: b, float: p.Words[0].Type, numbers: map[*kernel.Node]*number{}, words: map[*kernel.Node]word{},
		truths: map[*kernel.Node]bool{}, asked: map[*kernel.Node]int{}, owners: []int{-1},
		comparisons: map[[2]*number]bool{}, approximated: map[*kernel.Node]*number{},
	}
	r.logScale = r.variable(exponentVariable)
	r.logScale.grid = 1
	for i, input := range b.Inputs {
		v := r.variable(i)
		if b.isDiscrete(i) && v.IsPoint() {
			v = constant(v.Low)
		}
		v.degree, v.bits = degree{ofScale: input.Degree}, min(v.bits, input.Bits)
		r.numbers[input.Node] = r.flushed(r.tightened(v))
		if input.Node.Op == kernel.FromBits { // whose Bits are that operand itself
			r.words[input.Node.Args[0]] = word{of: r.numbers[input.Node]}
		}
	}
	return r
}

func (r *run) variable(i int) *number {
	return &number{model: taylor.Variable(i, r.ranges[i]), Interval: r.ranges[i], bits: manyBits}
}

// symbol returns a new noise symbol.
func (r *run) symbol(owner int) taylor.Symbol {
	if r.owners = append(r.owners, owner); len(r.owners) > taylor.MaxSymbol {
		r.refuse("comes after too many roundings")
	}
	return taylor.Symbol(len(r.owners) - 1)
}

// widest returns the variable that makes some values vary most, each for its own size. It returns -1 if none does.
func (r *run) widest(values ...*number) int {
	widest, most := -1, 0.0
	for _, v := range values {
		for variable, weight := range v.model.Weights(func(s taylor.Symbol) int { return r.owners[s] }) {
			if share := weight / v.Largest(); share > most && !r.ranges[variable].IsPoint() {
				widest, most = variable, share
			}
		}
	}
	return widest
}

func (r *run) describe(problem string) string {
	switch {
	case r.step != nil && r.step.Name != "":
		return fmt.Sprintf("the step %q %s", r.step.Name, problem)
	case r.named != nil:
		return fmt.Sprintf("a part of the step %q %s", r.named.Name, problem)
	}
	return "the last step " + problem
}

// refuse gives up on the present step.
func (r *run) refuse(problem string) { panic(&interruption{obstacle: r.describe(problem)}) }

// halve tries smaller boxes, in which some values vary less.
func (r *run) halve(problem string, values ...*number) {
	panic(&interruption{r.halves(r.widest(values...)), r.describe(problem)})
}

// drop ends a box whose choices contradict each other.
func (r *run) drop() { panic(&interruption{}) }

// enter makes a node the present step, and returns the function that leaves it.
func (r *run) enter(n *kernel.Node) (leave func()) {
	step, named := r.step, r.named
	if r.step = n; n.Name != "" {
		r.named = n
	}
	return func() { r.step, r.named = step, named }
}

func (r *run) ask() choice {
	r.asked[r.step]++
	return r.chosen(question{r.step, r.asked[r.step]})
}

// mostAnswers is how many boxes one question may make at once.
const mostAnswers = 1 << 11

// decide returns one of some whole numbers. The answer n means that v lies in meaning(n), and v's range is cut down
// to that. If the box leaves the answer open, each gets a box of its own.
func (r *run) decide(v *number, answers taylor.Interval, meaning func(n float64) taylor.Interval) float64 {
	c := r.ask()
	switch answers = answers.Intersect(c.among); {
	case answers.IsEmpty():
		r.drop()
	case answers.High-answers.Low > mostAnswers:
		r.halve("has too many cases", v)
	case !answers.IsPoint():
		var parts []box
		for c.among.Low = answers.Low; c.among.Low <= answers.High; c.among.Low++ {
			c.among.High = c.among.Low
			if part, ok := r.narrowed(v, meaning(c.among.Low)); ok {
				parts = append(parts, part.choosing(c))
			}
		}
		panic(&interruption{parts: parts})
	case c.among.IsPoint():
		r.sharpen(v, meaning(answers.Low))
	}
	if v.Interval = v.Intersect(meaning(answers.Low)); v.IsEmpty() {
		r.drop()
	}
	return answers.Low
}

// sharpen tries smaller boxes if a choice has put v in an interval, and its model reaches well beyond that.
func (r *run) sharpen(v *number, within taylor.Interval) {
	part, ok := r.narrowed(v, within)
	switch {
	case !ok:
		r.drop()
	case part.isFarSmallerThan(r.box):
		part.depth++
		panic(&interruption{parts: []box{part}})
	}
	// Only the rounding of a variable's ends to floating-point numbers is left to blame.
	all, variable := v.model.Range(), r.widest(v)
	excess := max(all.High-within.High, within.Low-all.Low)
	if variable >= 0 && excess > (within.High-within.Low)/64 && r.isDiscrete(variable) {
		const fewUlps = 1 << 8
		if x := r.ranges[variable]; x.High-x.Low < float64(fewUlps*r.unit()*x.Largest()) {
			panic(&interruption{parts: r.halves(variable)})
		}
	}
}

// isNegative decides the sign of v. Where v can be 0, it gives either of the answers that atZero holds: 1 for negative.
func (r *run) isNegative(v *number, atZero taylor.Interval) bool {
	answers := taylor.Interval{Low: 1, High: 0}
	for answer, possible := range []bool{v.High > 0, v.Low < 0} {
		if possible {
			answers = answers.Hull(taylor.Point(float64(answer)))
		}
	}
	if v.Smallest() == 0 && !atZero.IsEmpty() || answers.IsEmpty() {
		answers = answers.Hull(atZero)
	}
	return r.decide(v, answers, func(n float64) taylor.Interval {
		return []taylor.Interval{{High: math.MaxFloat64}, {Low: -math.MaxFloat64}}[int(n)]
	}) == 1
}

// What isNegative is to say of 0.
var (
	zeroIsPositive, zeroIsNegative = taylor.Point(0), taylor.Point(1)
	zeroHasEitherSign              = taylor.Interval{High: 1}
)

// isBelow decides whether a < b, or a <= b.
func (r *run) isBelow(a, b *number, orEqual bool) bool {
	if orEqual {
		return !r.isBelow(b, a, false)
	}
	below, known := r.comparisons[[2]*number{a, b}]
	if known {
		return below
	}
	below = r.isNegative(r.sum(a, b.negated()), zeroIsPositive)
	r.comparisons[[2]*number{a, b}] = below
	if lesser, greater := a, b; a.degree == b.degree {
		if !below {
			lesser, greater = b, a
		}
		lesser.High, greater.Low = min(lesser.High, greater.High), max(lesser.Low, greater.Low)
	}
	return below
}

// truth returns the value of a Bool.
func (r *run) truth(n *kernel.Node) bool {
	holds, known := r.truths[n]
	if known {
		return holds
	}
	defer r.enter(n)()
	switch n.Op {
	case kernel.Const:
		holds = n.Value != 0
	case kernel.Not:
		holds = !r.truth(n.Args[0])
	case kernel.And:
		holds = r.truth(n.Args[0]) && r.truth(n.Args[1])
	case kernel.Or:
		holds = r.truth(n.Args[0]) || r.truth(n.Args[1])
	case kernel.Less, kernel.NotLess, kernel.LessEq, kernel.NotLessEq:
		holds = r.isBelow(r.ordered(n.Args[0]), r.ordered(n.Args[1]), n.Op == kernel.LessEq || n.Op == kernel.NotLessEq)
		holds = holds != (n.Op == kernel.NotLess || n.Op == kernel.NotLessEq)
	default:
		r.refuse("is a test that the bound has no rule for")
	}
	r.truths[n] = holds
	return holds
}

// ordered returns a number that compares as a node does.
func (r *run) ordered(n *kernel.Node) *number {
	if n.Type.IsFloat() {
		return r.number(n)
	}
	w := r.word(n)
	if w.of == nil {
		w.of = r.fromBits(w)
		r.words[n] = w
	}
	if w.of.Low < 0 {
		r.refuse("compares words that are not the bits of magnitudes")
	}
	return w.of
}

// lesser returns the Min or the Max of two numbers. Where they are equal either serves.
func (r *run) lesser(n *kernel.Node) *number {
	a, b := r.ordered(n.Args[0]), r.ordered(n.Args[1])
	if r.isBelow(b, a, false) == (n.Op == kernel.Min) {
		return b
	}
	return a
}

// number returns what is known of a floating-point value.
func (r *run) number(n *kernel.Node) *number {
	if r.numbers[n] == nil {
		leave := r.enter(n)
		r.numbers[n] = r.compute(n)
		leave()
	}
	return r.numbers[n]
}

func (r *run) compute(n *kernel.Node) *number {
	arg := func(i int) *number { return r.number(n.Args[i]) }
	if i := slices.IndexFunc(r.Summaries, func(s *Summary) bool { return s.High == n || s.Low == n }); i >= 0 {
		r.summarise(r.Summaries[i])
		return r.numbers[n]
	}
	switch n.Op {
	case kernel.Const:
		return constant(n.Type.Decode(n.Value))
	case kernel.Lookup:
		return constant(n.Type.Decode(r.cell(n)))
	case kernel.Select:
		return r.number(r.selected(n))
	case kernel.Abs:
		return r.magnitude(arg(0))
	case kernel.Min, kernel.Max:
		return r.lesser(n)
	case kernel.FromBits:
		return r.fromBits(r.word(n.Args[0]))
	case kernel.ToFloat:
		return r.signed(r.word(n.Args[0]))
	case kernel.Mul:
		exact := r.product(arg(0), arg(1))
		v := r.rounded(exact, arg(0), arg(1))
		if exact.bits > r.precision() {
			v.product = exact
		}
		return v
	case kernel.Div:
		return r.rounded(r.product(arg(0), r.inverse(arg(1))))
	case kernel.Sqrt:
		return r.rounded(r.root(arg(0)))
	case kernel.Add, kernel.Sub, kernel.NearestSum, kernel.MulAdd, kernel.MulSub, kernel.NegMulAdd:
		return r.addition(n)
	}
	r.refuse("is an operation that the bound has no rule for")
	return nil
}

func (r *run) selected(n *kernel.Node) *kernel.Node {
	if r.truth(n.Args[0]) {
		return n.Args[1]
	}
	return n.Args[2]
}

func (r *run) magnitude(v *number) *number {
	if v.Low < 0 && r.isNegative(v, zeroIsNegative) {
		return v.negated()
	}
	return v
}

// addition is any operation that ends in a sum.
func (r *run) addition(n *kernel.Node) *number {
	var a, b *number
	if len(n.Args) == 3 {
		a, b = r.product(r.number(n.Args[0]), r.number(n.Args[1])), r.number(n.Args[2])
	} else {
		a, b = r.addend(n.Args[0]), r.addend(n.Args[1])
	}
	switch n.Op {
	case kernel.Sub, kernel.MulSub:
		b = b.negated()
	case kernel.NegMulAdd:
		a = a.negated()
	}
	switch last := n.Args[len(n.Args)-1]; {
	case n.Op == kernel.NearestSum, r.Vector && last.Is(n.Type.Encode(n.Type.Shift())) && b.Low > 0:
		return r.nearest(a, b.Low)
	case r.rounding != nil && a == r.rounding.shifted && last.Op == kernel.Const && b.Low == -r.rounding.shift:
		return r.rounding.multiple // the sum's model is too coarse beside the shift
	}
	exact := r.sum(a, b)
	if a == b { // which doubles it
		exact = a.scaled(2)
	}
	if n.Op == kernel.Sub && (r.undoes(n.Args[0], n.Args[1]) || r.undoes(n.Args[1], n.Args[0])) {
		exact.bits = min(exact.bits, r.precision())
	}
	return r.rounded(exact, a, b)
}

// addend returns an operand of a sum. A compiler may fuse a product into one of its sums and not into another, so each
// gets a rounding error of its own, which may be 0.
func (r *run) addend(n *kernel.Node) *number {
	v := r.number(n)
	if v.product == nil {
		return v
	}
	step := r.step
	r.step = n
	v = r.rounded(v.product)
	v.bits, v.grid, r.step = manyBits, r.numbers[n].product.grid, step
	return v
}

// undoes reports whether sum is a + b or a - b, for a floating-point b whose last place divides a. Then sum - a is
// exact in any rounding direction: see Boldo, Graillat and Muller, "On the robustness of the 2Sum and Fast2Sum
// algorithms".
func (r *run) undoes(sum, a *kernel.Node) bool {
	place := slices.Index(sum.Args, a)
	if place < 0 || sum.Op != kernel.Add && (sum.Op != kernel.Sub || place != 0) {
		return false
	}
	first, second := r.number(a), r.number(sum.Args[1-place])
	return cmp.Or(first.product, second.product) == nil && first.degree == second.degree &&
		(first.Smallest() >= second.Largest() || first.grid >= r.ulp(second))
}
