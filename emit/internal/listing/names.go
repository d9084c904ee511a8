package listing

import (
	"fmt"
	"slices"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/library"
)

// CheckNames reports where the printed code would not mean what the graphs do. A graph refers to
// a constant or a table itself, but the code only to its name. So no two may share a name, and no
// variable may hide one. The two functions spell names at file scope and within a function.
func CheckNames(l *library.Library, global, local func(string) string) error {
	all := []*kernel.Func{l.Decode, l.Encode, l.ToOdd, l.Pack, l.Known, l.Round, l.Value, l.FromFloat, l.ToFloat32}
	all = append(all, l.Shared()...)
	for _, c := range l.Bulk {
		all = append(all, c.Settings)
	}
	for _, f := range l.All() {
		all = append(slices.Concat(all, f.Private, f.Entries()), f.IsNegative)
		for _, vector := range f.Vectors { // each kernel declares its own tables
			if err := (meanings{}).add(global, vector.ByRows.Roots(), false); err != nil {
				return fmt.Errorf("in a vector kernel of %s, %w", f.Name, err)
			}
		}
	}
	known, variables := meanings{}, []string{}
	for _, f := range slices.DeleteFunc(all, func(f *kernel.Func) bool { return f == nil }) {
		statements := Statements(f.Body, NewScope(local, f.Params...))
		if err := known.add(global, Roots(statements), true); err != nil {
			return err
		}
		variables = appendVariables(variables, statements)
	}
	for _, name := range variables {
		if known[name] != "" {
			return fmt.Errorf("the variable %s would hide %s", name, known[name])
		}
	}
	return nil
}

// meanings says what each name stands for.
type meanings map[string]string

func (m meanings) add(spell func(string) string, roots []*kernel.Node, constants bool) (err error) {
	define := func(name, meaning string) {
		if earlier := m[spell(name)]; earlier != "" && earlier != meaning && err == nil {
			err = fmt.Errorf("two things are named %s: %.60s, and %.60s", name, earlier, meaning)
		}
		m[spell(name)] = meaning
	}
	seen := map[*kernel.Table]bool{}
	kernel.Walk(func(n *kernel.Node) {
		switch {
		case n.Table != nil && !seen[n.Table]:
			seen[n.Table] = true
			define(n.Table.Name,
				fmt.Sprintf("the table %x of width %d and type %d", n.Table.Cells, n.Table.Columns, n.Table.Type))
		case n.Func != nil:
			define(n.Func.Name, "the function that "+n.Func.Doc)
		case constants && n.Op == kernel.Const && n.Name != "" && n.Type.IsFloat():
			define(n.Name, fmt.Sprintf("the float%d %s", n.Type.Width(), HexFloat(n.Type.Decode(n.Value))))
		case constants && n.Op == kernel.Const && n.Name != "":
			define(n.Name, fmt.Sprintf("the uint%d %#x", n.Type.Width(), n.Value))
		}
	}, roots...)
	return err
}

func appendVariables(names []string, statements []Statement) []string {
	for _, s := range statements {
		if names = appendVariables(names, s.Then); s.Variable != "" {
			names = append(names, s.Variable)
		}
	}
	return names
}
