// Package workers shares the processor's cores among fits.
package workers

import (
	"runtime"

	"golang.org/x/sync/errgroup"
)

// Each starts n jobs in order, and returns their errors. Slow jobs go one at a time, since each of
// their sweeps has all cores and the one progress bar.
func Each(n int, slow bool, job func(i int) error) []error {
	errs := make([]error, n)
	var group errgroup.Group
	if group.SetLimit(runtime.GOMAXPROCS(0)); slow {
		group.SetLimit(1)
	}
	for i := range errs {
		group.Go(func() error {
			errs[i] = job(i)
			return nil
		})
	}
	_ = group.Wait() // errors are in errs
	return errs
}
