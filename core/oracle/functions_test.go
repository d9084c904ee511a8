package oracle_test

import (
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/oracle"
)

func init() {
	var all []*oracle.Function
	for _, f := range funcs.Catalogue() {
		if f.Function != nil {
			all = append(all, f.Function)
		}
	}
	oracle.SetFunctions(all)
}
