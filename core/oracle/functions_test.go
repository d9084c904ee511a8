package oracle_test

import (
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/oracle"
)

func init() {
	var all []*oracle.Function
	for _, f := range funcs.All() {
		all = append(all, f.Function)
	}
	oracle.SetFunctions(all)
}
