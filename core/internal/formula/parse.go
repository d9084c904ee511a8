package formula

import (
	"maps"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/oddmath/oddmath/internal/suggest"
)

// parser reads one line, by recursive descent. It stops at the first mistake, by a panic that parse recovers.
type parser struct {
	tokens   []token
	variable string
	// functions gives the name that each accepted one stands for. If it is nil, any name is accepted.
	functions map[string]string
	depth     int
}

var (
	constants = map[string]Op{"pi": Pi, "e": E, "inf": Infinity}
	// operations are written as calls, with so many arguments.
	operations = map[string]struct {
		op        Op
		arguments int
	}{"abs": {Abs, 1}, "min": {Min, 2}, "max": {Max, 2}, "pow": {Power, 2}}
	reversed = map[string]string{"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!="}
)

func isKeyword(name string) bool {
	return constants[name] != 0 || operations[name].arguments != 0 || name == "where" || name == "for"
}

func parse(line string, functions map[string]string, read func(*parser)) (err *Error) {
	tokens, err := scan(line)
	if err != nil {
		return err
	}
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case *Error:
			err = cause
		default:
			panic(cause)
		}
	}()
	read(&parser{tokens: tokens, variable: "x", functions: functions})
	return nil
}

func (p *parser) peek() token { return p.tokens[0] }

func (p *parser) next() token {
	t := p.peek()
	if t.kind != endOfLine {
		p.tokens = p.tokens[1:]
	}
	return t
}

func (p *parser) accept(text string) bool { return p.peek().text == text && p.next().kind != endOfLine }

// expect takes a symbol, or with no text the end of the line.
func (p *parser) expect(text string) {
	wanted := token{kind: symbol, text: text}
	if text == "" {
		wanted.kind = endOfLine
	}
	switch t := p.next(); {
	case t.text == text:
	case text != "=" && text != "(" && (t.kind == numeral || t.kind == word && t.text != "for" || t.text == "("):
		panic(errorAt(t.column, "an operator is missing before %v; a product is written with *", t))
	default:
		panic(errorAt(t.column, "expected %v, but found %v", wanted, t))
	}
}

func (p *parser) sum() *Expr { return p.chain(p.product, map[string]Op{"+": Add, "-": Sub}) }

func (p *parser) product() *Expr { return p.chain(p.signed, map[string]Op{"*": Mul, "/": Div}) }

func (p *parser) chain(operand func() *Expr, operators map[string]Op) *Expr {
	e := operand()
	for operators[p.peek().text] != 0 {
		op := operators[p.next().text]
		e = apply(op, e, operand())
	}
	return e
}

func (p *parser) signed() *Expr {
	if p.depth++; p.depth > MaxNesting {
		panic(errorAt(p.peek().column, "the expression is nested more than %d deep", MaxNesting))
	}
	defer func() { p.depth-- }()
	switch {
	case p.accept("-"):
		return apply(Neg, p.signed())
	case p.accept("+"):
		return p.signed()
	}
	base := p.atom()
	if p.accept("^") {
		return apply(Power, base, p.signed())
	}
	return base
}

func (p *parser) atom() *Expr {
	switch t := p.next(); {
	case t.kind == numeral:
		return readNumber(t)
	case t.text == "(":
		e := p.sum()
		p.expect(")")
		return e
	case t.kind != word || t.text == "for":
		panic(errorAt(t.column, "expected a number, a name or \"(\", but found %v", t))
	case t.text == p.variable:
		return X
	case constants[t.text] != 0:
		return apply(constants[t.text])
	default:
		return p.call(t)
	}
}

func (p *parser) call(name token) *Expr {
	e := &Expr{Op: Call, Text: p.functions[name.text]}
	arguments := 1
	switch operation := operations[name.text]; {
	case name.text == "where":
		return p.where()
	case operation.arguments != 0:
		e, arguments = apply(operation.op), operation.arguments
	case p.functions == nil:
		e.Text = name.text
	case e.Text == "":
		panic(p.unknown(name))
	}
	p.expect("(")
	for e.Args = []*Expr{p.sum()}; p.accept(","); {
		e.Args = append(e.Args, p.sum())
	}
	if p.expect(")"); len(e.Args) != arguments {
		panic(errorAt(name.column, "%s takes %s, and has %d", name.text, []string{1: "one argument", 2: "two arguments"}[arguments], len(e.Args)))
	}
	return e
}

func (p *parser) unknown(name token) *Error {
	if p.peek().text != "(" {
		return errorAt(name.column, "%w (the variable is %s, and the constants are pi, e and inf)",
			suggest.Unknown("name", name.text, []string{p.variable, "pi", "inf"}), p.variable)
	}
	known := slices.Concat(slices.Sorted(maps.Keys(p.functions)), slices.Sorted(maps.Keys(operations)), []string{"where"})
	return &Error{name.column, suggest.Unknown("function of one argument", name.text, known)}
}

func (p *parser) where() *Expr {
	p.expect("(")
	tests := p.condition()
	p.expect(",")
	yes := p.sum()
	p.expect(",")
	no := p.sum()
	p.expect(")")
	return choose(tests, yes, no)
}

// comparison has x or abs(x) on its left.
type comparison struct {
	input, bound *Expr
	relation     string
}

// condition reads a comparison, or two in a chain such as 0 <= x < 1.
func (p *parser) condition() (tests []comparison) {
	for left := p.sum(); len(tests) == 0 || len(tests) == 1 && reversed[p.peek().text] != ""; {
		relation := p.next()
		if reversed[relation.text] == "" {
			panic(errorAt(relation.column, "expected one of < <= == != >= >, but found %v", relation))
		}
		right := p.sum()
		switch {
		case left.isInput() && right.IsConstant():
			tests = append(tests, comparison{left, right, relation.text})
		case right.isInput() && left.IsConstant() && len(tests) == 0:
			tests = append(tests, comparison{right, left, reversed[relation.text]})
		default:
			panic(errorAt(relation.column, "a comparison has %s or abs(%[1]s) on one side, and a constant on the other", p.variable))
		}
		left = right
	}
	return tests
}

// choose returns yes where all the tests hold, and otherwise no. A range about 0 is tested by its magnitude, which shows
// the symmetry.
func choose(tests []comparison, yes, no *Expr) *Expr {
	if low, high := tests[0], tests[len(tests)-1]; low.input == X && high.relation[0] == '<' && low.relation == reversed[high.relation] &&
		low.bound.String() == apply(Neg, high.bound).String() {
		tests = []comparison{{apply(Abs, X), high.bound, high.relation}}
	}
	for _, test := range slices.Backward(tests) {
		yes = &Expr{Op: Where, Args: []*Expr{test.input, test.bound, yes, no}, Text: test.relation}
	}
	return yes
}

var exponentPart = regexp.MustCompile(`^(?:0x.*p|[0-9.]*e)(.*)$`)

func readNumber(t token) *Expr {
	if len(t.text) > MaxDigits {
		panic(errorAt(t.column, "the number is over %d characters long", MaxDigits))
	}
	if match := exponentPart.FindStringSubmatch(t.text); match != nil {
		if n, err := strconv.Atoi(match[1]); err != nil || max(n, -n) > MaxExponent {
			panic(errorAt(t.column, "the exponent of %v is beyond ±%d", t, MaxExponent))
		}
	}
	value, ok := new(big.Rat).SetString(t.text)
	if !ok {
		panic(errorAt(t.column, "%v is not a number", t))
	}
	return &Expr{Op: Number, Value: value, Text: t.text}
}

// mustParse reads an expression of this package's own.
func mustParse(text string) (e *Expr) {
	if err := parse(text, nil, func(p *parser) { e = p.sum(); p.expect("") }); err != nil {
		panic("formula: " + text + ": " + err.Error())
	}
	return e
}

// spell writes a condition as condition reads it.
func spell(tests []comparison) string {
	first, last := tests[0], tests[len(tests)-1]
	words := []string{last.input.String(), last.relation, last.bound.String()}
	if len(tests) > 1 {
		words = append([]string{first.bound.String(), reversed[first.relation]}, words...)
	}
	return strings.Join(words, " ")
}
