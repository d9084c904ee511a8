package harness

import (
	"context"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/internal/interrupt"
)

// spanSize is the work of one run of a driver.
const spanSize = 1 << 26

// span is a run of input numbers.
type span struct {
	*subject
	first, count uint64
}

// Verify checks the corpus, and then each library. It writes a line for each function that passes,
// and stops at the first wrong result.
func (cfg *Config) Verify(ctx context.Context, out io.Writer) error {
	defer interrupt.Defer()()
	work, err := os.MkdirTemp("", "oddmath-verify-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(work) }() // the system clears what is left
	if cfg.Request.Format == format.Float64 {
		return cfg.verifyFloat64(ctx, out, work)
	}
	subjects, err := cfg.subjects()
	if err != nil {
		return err
	}
	var drivers []driver
	for _, backend := range cfg.Backends {
		d, err := cfg.build(ctx, backend, work)
		if err != nil {
			return err
		}
		drivers = append(drivers, d)
	}
	var ran [][]string
	for _, s := range subjects {
		entries, err := cfg.verifyFunction(ctx, drivers, s)
		if err != nil {
			return err
		}
		if ran == nil || len(entries[0]) > len(ran[0]) {
			ran = entries
		}
		if _, err := fmt.Fprintf(out, "%s: 0 wrong results on %s\n", s.name, s.extent()); err != nil {
			return err
		}
	}
	depth := "Each input met every entry point and mode, and in C every rounding direction."
	if slices.ContainsFunc(subjects, func(s *subject) bool { return !s.thorough }) {
		depth = "Each input met one mode. --thorough adds the others, the Format entry point and C's rounding directions."
	}
	if _, err := fmt.Fprintln(out, depth); err != nil {
		return err
	}
	for i, d := range drivers {
		if _, err := fmt.Fprintln(out, coverage(d, ran[i])); err != nil {
			return err
		}
	}
	return nil
}

func (cfg *Config) verifyFunction(ctx context.Context, drivers []driver, f *subject) (ran [][]string, err error) {
	for _, d := range drivers {
		for d.direction = format.ToZero; d.Directed && f.thorough && d.direction < format.ModeCount; d.direction++ {
			drivers = append(slices.Clip(drivers), d)
		}
	}
	task := cfg.Report.Start(f.name+": verifying", int64(f.inputs))
	defer task.End()
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	size := min(spanSize, max(f.inputs/uint64(runtime.GOMAXPROCS(0))/block*block, 16*block))
	var once sync.Once
	for first := uint64(0); first < f.inputs && ctx.Err() == nil; first += size {
		group.Go(func() error {
			s := span{f, first, min(size, f.inputs-first)}
			entries, err := cfg.compare(ctx, drivers, s)
			once.Do(func() { ran = entries })
			task.Add(int64(s.count))
			return err
		})
	}
	interrupted := ctx.Err()
	if err = group.Wait(); err == nil {
		err = interrupted
	}
	return ran, err
}

// coverage says which kernels a driver ran, and which it could not.
func coverage(d driver, entries []string) string {
	checked, skipped := []string{"scalar"}, []string{}
	for _, set := range []string{"avx512", "avx2", "neon"} {
		switch {
		case slices.Contains(entries, "slice/"+set):
			checked = append(checked, set)
		case d.Vectors:
			skipped = append(skipped, set)
		}
	}
	text := fmt.Sprintf("%s: checked %s", d, strings.Join(checked, ", "))
	if len(skipped) > 0 {
		text += "; could not run " + strings.Join(skipped, ", ") + " here"
	}
	return text
}
