// Package formula reads the definitions of a user's own functions, and rewrites their expressions.
// It knows what the operations are called, and leaves their values to package enclosure.
package formula

import (
	"math/big"
	"slices"
	"strings"
)

// Op is an operation.
type Op uint8

// The operations.
const (
	Number Op = iota
	Variable
	Pi
	E
	Infinity
	Undefined // outside a definition's range
	Neg
	Add
	Sub
	Mul
	Div
	Power
	Abs
	Min
	Max
	Call
	// Where has the two sides of a comparison, and then the values where it holds and where it does not.
	Where
)

// Expr is an expression. It does not change once it is made, so it may be an operand of several others.
type Expr struct {
	Op   Op
	Args []*Expr
	// Value is that of a Number.
	Value *big.Rat
	// Text is a Number as it was typed, the name in a Call, or the Relation of a Where.
	Text string
}

// X is the variable.
var X = &Expr{Op: Variable}

func apply(op Op, args ...*Expr) *Expr { return &Expr{Op: op, Args: args} }

func number(v *big.Rat) *Expr { return &Expr{Op: Number, Value: v, Text: v.RatString()} }

func whole(n int64) *Expr { return number(big.NewRat(n, 1)) }

// Is reports whether e is the whole number n.
func (e *Expr) Is(n int64) bool { return e.Op == Number && e.Value.Cmp(big.NewRat(n, 1)) == 0 }

// Has reports whether a test holds for e, or for any part of it.
func (e *Expr) Has(test func(*Expr) bool) bool {
	return test(e) || slices.ContainsFunc(e.Args, func(arg *Expr) bool { return arg.Has(test) })
}

// Parts returns those that pass a test, e included.
func (e *Expr) Parts(test func(*Expr) bool) (parts []*Expr) {
	if test(e) {
		parts = append(parts, e)
	}
	for _, arg := range e.Args {
		parts = append(parts, arg.Parts(test)...)
	}
	return parts
}

// IsConstant reports whether e lacks the variable.
func (e *Expr) IsConstant() bool { return !e.Has(func(part *Expr) bool { return part.Op == Variable }) }

// isInput reports whether e is x or abs(x).
func (e *Expr) isInput() bool { return e.Op == Variable || e.Op == Abs && e.Args[0].Op == Variable }

// ComparesInput reports whether e is a Where that compares x, or abs(x), with a constant.
func (e *Expr) ComparesInput() bool { return e.Op == Where && e.Args[0].isInput() }

// Holds reports whether the comparison of a Where does, given the sign of its left side less its right.
func (e *Expr) Holds(sign int) bool {
	if e.Text == "!=" {
		return sign != 0
	}
	return strings.Contains(e.Text, [...]string{"<", "=", ">"}[sign+1])
}

// Rewrite replaces each part of e, operands first.
func (e *Expr) Rewrite(replace func(*Expr) *Expr) *Expr {
	done := map[*Expr]*Expr{}
	var visit func(*Expr) *Expr
	visit = func(part *Expr) *Expr {
		if done[part] == nil {
			rebuilt := *part
			rebuilt.Args = nil
			for _, arg := range part.Args {
				rebuilt.Args = append(rebuilt.Args, visit(arg))
			}
			if slices.Equal(rebuilt.Args, part.Args) {
				done[part] = replace(part)
			} else {
				done[part] = replace(&rebuilt)
			}
		}
		return done[part]
	}
	return visit(e)
}

// At returns e with an argument in the place of its variable.
func (e *Expr) At(argument *Expr) *Expr {
	return e.Rewrite(func(part *Expr) *Expr {
		if part.Op == Variable {
			return argument
		}
		return part
	})
}

// The levels of precedence.
const (
	ofSum = iota
	ofProduct
	ofSign
	ofPower
	ofAtom
)

var (
	spellings = map[Op]string{
		Variable: "x", Pi: "pi", E: "e", Infinity: "inf", Undefined: "NaN", Add: " + ", Sub: " - ", Mul: "*", Div: "/", Power: "^",
		Abs: "abs", Min: "min", Max: "max",
	}
	levels = map[Op]int{Add: ofSum, Sub: ofSum, Mul: ofProduct, Div: ofProduct, Neg: ofSign, Power: ofPower}
)

func (e *Expr) level() int {
	switch level, isOperator := levels[e.Op]; {
	case isOperator:
		return level
	case e.Op == Number && strings.Contains(e.Text, "/"):
		return ofProduct
	case e.Op == Number && e.Value.Sign() < 0:
		return ofSign
	}
	return ofAtom
}

// String spells e in ASCII. Two operators never meet, so the text can neither start a comment nor end one.
func (e *Expr) String() string {
	operand := func(i, least int) string {
		if arg := e.Args[i]; arg.level() < least || i == 1 && arg.level() == ofSign {
			return "(" + arg.String() + ")"
		}
		return e.Args[i].String()
	}
	switch e.Op {
	case Number:
		return e.Text
	case Neg:
		return "-" + operand(0, ofPower)
	case Add, Sub, Mul, Div:
		return operand(0, e.level()) + spellings[e.Op] + operand(1, e.level()+1)
	case Power:
		return operand(0, ofAtom) + spellings[e.Op] + operand(1, ofPower)
	case Abs:
		return "abs(" + e.Args[0].String() + ")"
	case Min, Max:
		return spellings[e.Op] + "(" + e.Args[0].String() + ", " + e.Args[1].String() + ")"
	case Call:
		return e.Text + "(" + e.Args[0].String() + ")"
	case Where:
		return "where(" + e.Args[0].String() + " " + e.Text + " " + e.Args[1].String() + ", " + e.Args[2].String() + ", " +
			e.Args[3].String() + ")"
	}
	return spellings[e.Op]
}
