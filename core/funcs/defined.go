package funcs

import (
	"github.com/oddmath/oddmath/core/internal/enclosure"
	"github.com/oddmath/oddmath/core/internal/formula"
	"github.com/oddmath/oddmath/core/oracle"
)

const usersOwn Family = "Defined functions"

// definedTableBytes leaves room for the pieces of a function that cancels over many binades.
const definedTableBytes = 128 << 10

// Definitions makes entries of a user's own functions. The zero value has none yet.
type Definitions struct {
	// Functions are in the order of their definitions.
	Functions []*Function
	scope     *formula.Scope
}

// SyntaxError is a mistake at some Column of a definition.
type SyntaxError = formula.Error

// Define reads one line, such as "gain(x) = 10^(x/20)", which may call those before it. A line that is blank or only a
// comment adds nothing. An error is a *SyntaxError.
func (ds *Definitions) Define(line string) error {
	if ds.scope == nil {
		ds.scope = newScope()
	}
	d, err := ds.scope.Define(line)
	switch {
	case err != nil:
		return err
	case d != nil:
		ds.Functions = append(ds.Functions, entry(&Function{
			Function: &oracle.Function{Name: d.Name, Symmetry: d.Symmetry, Low: -inf, High: inf},
			Meaning:  d.Formula, Definition: d.String(), TableBytes: definedTableBytes, defined: enclosure.New(d),
		}, usersOwn, NotInC))
	}
	return nil
}

func newScope() *formula.Scope {
	callable, taken := map[string]*oracle.Function{}, []string{}
	for _, f := range catalogue {
		for _, name := range append([]string{f.Name}, f.Aliases...) {
			if taken = append(taken, name); enclosure.Serves(f.Name) {
				callable[name] = f.Function
			}
		}
	}
	return formula.NewScope(callable, taken)
}

// Find is the package's Find, for the catalogue and the defined functions.
func (ds *Definitions) Find(name string) (*Function, error) {
	return find(append(Catalogue(), ds.Functions...), name)
}

// Err reports an input at which the oracle of a user's own function has failed. Its results mean nothing from then on.
func (f *Function) Err() error {
	if f.defined == nil {
		return nil
	}
	return f.defined.Err()
}
