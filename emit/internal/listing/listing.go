// Package listing does what every printer needs: it turns a graph into statements with unique
// names, finds the constants and tables to declare, and writes numbers and comments.
package listing

import (
	"fmt"
	"maps"

	"github.com/oddmath/oddmath/core/kernel"
)

// Scope knows the variables that are visible at a statement.
type Scope struct {
	names map[*kernel.Node]string
	taken map[string]bool
	spell func(string) string
}

// NewScope returns a scope that holds the parameters. spell turns a node's name into an identifier.
func NewScope(spell func(string) string, params ...*kernel.Node) *Scope {
	s := &Scope{map[*kernel.Node]string{}, map[string]bool{}, spell}
	for _, p := range params {
		s.Declare(p, p.Name)
	}
	return s
}

// Declare gives a node a name that no visible variable has.
func (s *Scope) Declare(n *kernel.Node, name string) string {
	unique := s.spell(name)
	for i := 2; s.taken[unique]; i++ {
		unique = s.spell(fmt.Sprint(name, i))
	}
	s.names[n], s.taken[unique] = unique, true
	return unique
}

// Name returns the variable that holds a node, or "".
func (s *Scope) Name(n *kernel.Node) string { return s.names[n] }

// Statement is one of: a variable and its value; a condition and its block; a result.
type Statement struct {
	// Scope is for printing Value or When. It stays valid, since later names never hide earlier ones.
	Scope *Scope

	Variable string
	Value    *kernel.Node

	When *kernel.Node
	Then []Statement

	Note, Fault string
}

// Statements lays out a block. Each named value is computed just before its first use.
func Statements(block kernel.Block, scope *Scope) []Statement {
	var statements []Statement
	need := func(root *kernel.Node) {
		var visit func(n *kernel.Node)
		visit = func(n *kernel.Node) {
			if scope.Name(n) != "" || n.Op == kernel.Const {
				return
			}
			for _, arg := range n.Args {
				visit(arg)
			}
			if n.Name != "" {
				before := scope.clone()
				statements = append(statements, Statement{
					Scope: before, Variable: scope.Declare(n, n.Name), Value: n, Note: n.Note,
				})
			}
		}
		visit(root)
	}
	for _, exit := range block.Exits {
		if exit.When.Is(0) {
			continue
		}
		if exit.When.Op == kernel.Const && exit.Then.Result != nil {
			return append(statements, Statements(exit.Then, scope)...)
		}
		need(exit.When)
		statements = append(statements, Statement{
			Scope: scope.clone(), When: exit.When, Then: Statements(exit.Then, scope.clone()), Note: exit.Note,
		})
	}
	if block.Result != nil {
		need(block.Result)
		statements = append(statements, Statement{Scope: scope.clone(), Value: block.Result, Fault: block.Fault})
	}
	return statements
}

func (s *Scope) clone() *Scope { return &Scope{maps.Clone(s.names), maps.Clone(s.taken), s.spell} }

// Roots returns the values that statements print.
func Roots(statements []Statement) []*kernel.Node {
	var roots []*kernel.Node
	for _, s := range statements {
		if s.When != nil {
			roots = append(append(roots, s.When), Roots(s.Then)...)
		} else {
			roots = append(roots, s.Value)
		}
	}
	return roots
}
