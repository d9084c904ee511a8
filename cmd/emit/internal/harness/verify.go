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

	"github.com/oddmath/oddmath/core/corpus"
	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
)

const (
	// spanSize is the work of one run of a driver.
	spanSize = 1 << 26
	// thoroughInputs is the most inputs that get every mode, direction and entry point unasked.
	// Beyond it, the mode changes from block to block.
	thoroughInputs = 1 << 22
)

// span is a run of input numbers.
type span struct {
	function     *funcs.Function
	first, count uint64
}

func (cfg *Config) inputs() uint64 {
	if all := cfg.Request.Format.Patterns(); cfg.Inputs == 0 || cfg.Inputs > all {
		return all
	}
	return cfg.Inputs
}

func (cfg *Config) thorough() bool { return cfg.Thorough || cfg.inputs() <= thoroughInputs }

// stride spreads a sample over the patterns, never twice on one, with unlike neighbours.
func (cfg *Config) stride() uint64 {
	if cfg.inputs() == cfg.Request.Format.Patterns() {
		return 1
	}
	return mixer>>(64-cfg.Request.Format.Width()) | 1
}

func (cfg *Config) pattern(i uint64) uint32 {
	return uint32(i * cfg.stride() & (cfg.Request.Format.Patterns() - 1))
}

// checkCorpus compares a function's corpus with the oracle.
func (cfg *Config) checkCorpus(f *funcs.Function) error {
	name := corpus.FileName(f.Name)
	c, err := corpus.Read(os.DirFS(cfg.Out), name)
	if err != nil {
		return fmt.Errorf("in %s: %w", cfg.Out, err)
	}
	if c.Function != f.Name || c.Format != cfg.Request.Format || c.Arith != cfg.Request.Arith {
		return fmt.Errorf("in %s: %s is a corpus of %s in %s, not of this library", cfg.Out, name, c.Function, c.Format)
	}
	for _, one := range c.Cases {
		if one != corpus.NewCase(f.Function, cfg.Request.Target, one.Input) {
			return fmt.Errorf("in %s: %s: the results for input %#x are not the oracle's", cfg.Out, name, one.Input)
		}
	}
	return nil
}

// Verify checks the corpus, and then each library. It writes a line for each function that passes,
// and stops at the first wrong result.
func (cfg *Config) Verify(ctx context.Context, out io.Writer) error {
	for _, f := range cfg.Functions {
		if err := cfg.checkCorpus(f); err != nil {
			return err
		}
	}
	work, err := os.MkdirTemp("", "oddmath-verify-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(work) }() // the system clears what is left
	var drivers []driver
	for _, language := range cfg.Languages {
		d, err := cfg.build(ctx, language, work)
		if err != nil {
			return err
		}
		drivers = append(drivers, d)
		for d.direction = format.ToZero; language == "c" && cfg.thorough() && d.direction < format.ModeCount; d.direction++ {
			drivers = append(drivers, d)
		}
	}
	var ran [][]string
	for _, f := range cfg.Functions {
		if ran, err = cfg.verifyFunction(ctx, drivers, f); err != nil {
			return err
		}
		extent := fmt.Sprintf("a sample of %d", cfg.inputs())
		if cfg.inputs() == cfg.Request.Format.Patterns() {
			extent = fmt.Sprintf("all %d", cfg.inputs())
		}
		if _, err := fmt.Fprintf(out, "%s: 0 wrong results on %s inputs\n", f.Name, extent); err != nil {
			return err
		}
	}
	depth := "Each input met every entry point and mode, and in C every rounding direction."
	if !cfg.thorough() {
		depth = "Each input met one mode. --thorough adds the others, the Format entry point and C's rounding directions."
	}
	if _, err := fmt.Fprintln(out, depth); err != nil {
		return err
	}
	for i, d := range drivers {
		if d.direction == format.ToNearestEven {
			if _, err := fmt.Fprintln(out, coverage(d, ran[i])); err != nil {
				return err
			}
		}
	}
	return nil
}

func (cfg *Config) verifyFunction(ctx context.Context, drivers []driver, f *funcs.Function) (ran [][]string, err error) {
	task := cfg.Report.Start(f.Name+": verifying", int64(cfg.inputs()))
	defer task.End()
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	size := min(spanSize, max(cfg.inputs()/uint64(runtime.GOMAXPROCS(0))/block*block, 16*block))
	var once sync.Once
	for first := uint64(0); first < cfg.inputs() && ctx.Err() == nil; first += size {
		group.Go(func() error {
			s := span{f, first, min(size, cfg.inputs()-first)}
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
		case d.vectors:
			skipped = append(skipped, set)
		}
	}
	text := fmt.Sprintf("%s: checked %s", d, strings.Join(checked, ", "))
	if len(skipped) > 0 {
		text += "; could not run " + strings.Join(skipped, ", ") + " here"
	}
	return text
}
