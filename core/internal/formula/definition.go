package formula

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"unicode/utf8"

	"github.com/oddmath/oddmath/core/oracle"
)

// The limits. Those on parts, nesting and constants hold once earlier definitions are expanded.
const (
	MaxDefinitions = 100
	MaxLength      = 2000 // characters in a line
	MaxParts       = 400  // numbers, names and operations
	MaxNesting     = 64
	MaxDigits      = 100  // characters in a number
	MaxExponent    = 400  // of a number as it is written
	MaxBits        = 4096 // in the numerator or the denominator of a constant
	maxName        = 40
)

// Definition is a function of the user's own.
type Definition struct {
	Name string
	// Formula is what follows the equals sign, in one spelling however it was typed.
	Formula string
	// Body has its range and all earlier definitions written out.
	Body *Expr
	// Forms are expressions with Body's value. The first also has its results at infinities and poles. Any other
	// is easier to compute.
	Forms    []*Expr
	Symmetry oracle.Symmetry
	// Builtins has the oracle of each function that an expression may call.
	Builtins map[string]*oracle.Function
}

// String returns the text that defines it.
func (d *Definition) String() string { return d.Name + "(x) = " + d.Formula }

// Scope holds the functions that a definition may call.
type Scope struct {
	builtins map[string]*oracle.Function
	names    map[string]string // what each stands for
	taken    []string
	defined  map[string]*Definition
}

// NewScope takes the built-in functions that may be called, by each of their names, and any other names that are taken.
func NewScope(builtins map[string]*oracle.Function, taken []string) *Scope {
	s := &Scope{builtins: builtins, names: map[string]string{}, taken: taken, defined: map[string]*Definition{}}
	for name, f := range builtins {
		s.names[name] = f.Name
	}
	return s
}

// Define reads a line, and adds its definition to the scope. It returns nil for a line that has none.
func (s *Scope) Define(line string) (d *Definition, err *Error) {
	if utf8.RuneCountInString(line) > MaxLength {
		return nil, errorAt(MaxLength+1, "the line is over %d characters long", MaxLength)
	}
	err = parse(line, maps.Clone(s.names), func(p *parser) {
		if p.peek().kind != endOfLine {
			d = s.read(p)
		}
	})
	if d != nil {
		s.defined[d.Name], s.names[d.Name] = d, d.Name
	}
	return d, err
}

func (s *Scope) read(p *parser) *Definition {
	name := p.next()
	s.checkName(name)
	p.expect("(")
	variable := p.next()
	if variable.kind != word || isKeyword(variable.text) || s.names[variable.text] != "" {
		panic(errorAt(variable.column, "expected a name for the variable, such as x, but found %v", variable))
	}
	if p.variable = variable.text; p.peek().text == "," {
		panic(errorAt(p.peek().column, "a definition has one variable"))
	}
	p.expect(")")
	p.expect("=")
	start, body := p.peek().column, p.sum()
	d := &Definition{Name: name.text, Formula: body.String(), Builtins: s.builtins}
	if p.accept("for") {
		tests := p.condition()
		d.Formula, body = d.Formula+" for "+spell(tests), choose(tests, body, apply(Undefined))
	}
	p.expect("")
	if len(d.String()) > MaxLength { // and so could not be read back from a file's header
		panic(errorAt(start, "with its usual spacing, the definition is over %d characters long", MaxLength))
	}
	var err error
	if d.Body, err = s.expand(body); err != nil {
		panic(&Error{start, err})
	}
	d.Forms, d.Symmetry = formsOf(d.Body), s.symmetryOf(d.Body)
	return d
}

var plainName = regexp.MustCompile(`^[a-z][a-z0-9]*(_[a-z0-9]+)*$`)

func (s *Scope) checkName(name token) {
	refuse := func(cause string) { panic(errorAt(name.column, "%v %s; choose another name", name, cause)) }
	switch {
	case name.kind != word:
		panic(errorAt(name.column, "expected a definition such as \"f(x) = x^2\", but found %v", name))
	case isKeyword(name.text):
		refuse("is a keyword of definitions")
	case s.defined[name.text] != nil:
		refuse("is defined already")
	case s.names[name.text] != "" || slices.Contains(s.taken, name.text):
		refuse("is a built-in function")
	case !plainName.MatchString(name.text) || len(name.text) > maxName:
		refuse(fmt.Sprintf("is not up to %d ASCII letters and digits, with single underscores between them", maxName))
	case len(s.defined) == MaxDefinitions:
		panic(errorAt(name.column, "there are over %d definitions", MaxDefinitions))
	}
}

// expand writes out the earlier definitions, checks the limits, and works out what is rational and constant.
func (s *Scope) expand(e *Expr) (expanded *Expr, err error) {
	e = e.Rewrite(func(part *Expr) *Expr {
		if earlier := s.defined[part.Text]; part.Op == Call && earlier != nil {
			return earlier.Body.At(part.Args[0])
		}
		return part
	})
	// A part may be shared by very many paths, so sizes are summed and never counted.
	parts, depths := map[*Expr]int{}, map[*Expr]int{}
	e.Rewrite(func(part *Expr) *Expr {
		parts[part], depths[part] = 1, 1
		for _, arg := range part.Args {
			parts[part], depths[part] = min(parts[part]+parts[arg], MaxParts+1), max(depths[part], depths[arg]+1)
		}
		return part
	})
	switch {
	case parts[e] > MaxParts:
		return nil, fmt.Errorf("with earlier definitions written out, the expression has over %d parts", MaxParts)
	case depths[e] > MaxNesting:
		return nil, fmt.Errorf("with earlier definitions written out, the expression is nested more than %d deep", MaxNesting)
	}
	return e.Rewrite(func(part *Expr) *Expr {
		folded, tooLong := fold(part)
		if tooLong && err == nil {
			err = fmt.Errorf("the constant %.60s takes over %d bits", part, MaxBits)
		}
		return folded
	}), err
}
