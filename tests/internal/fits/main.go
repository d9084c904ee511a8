// Command fits prints the bfloat16 records of the functions that it is given. It is far quicker than
// emit to build for another platform.
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"slices"

	"github.com/oddmath/oddmath/core/fit"
	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
)

func main() {
	for _, f := range funcs.Catalogue() {
		if slices.Contains(os.Args[1:], f.Name) {
			r, err := fit.Function(context.Background(), fit.NewRequest(format.BFloat16), f, nil)
			if err != nil {
				log.Fatal(err)
			}
			fmt.Printf("%s", r.Marshal())
		}
	}
}
