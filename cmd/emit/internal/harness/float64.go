package harness

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/oddmath/oddmath/core/corpus"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/internal/progress"
	"github.com/oddmath/oddmath/internal/workers"
)

// This file verifies a float64 library, on hard cases and a sample.

// The sizes of that sample. The oracle takes tens of microseconds an input, and the cases are held in memory.
const usualSample, largestSample = 1 << 14, 1 << 22

var (
	ranSlices = regexp.MustCompile(`ran (slice/\w+)`)
	wrongLine = regexp.MustCompile(`(?m)^(?:\s+\w+\.go:\d+: )?(.*: got 0x\w+, want 0x\w+)$`)
)

func (cfg *Config) verifyFloat64(ctx context.Context, out io.Writer, work string) error {
	sample := cmp.Or(cfg.Inputs, usualSample)
	if sample > largestSample {
		return fmt.Errorf("--inputs %d is too many for float64; the most is %d", sample, largestSample)
	}
	files, hard := make([][]byte, len(cfg.Functions)), make([]int, len(cfg.Functions))
	task := cfg.Report.Start("asking the oracle", int64(sample)*int64(len(files)))
	errs := workers.Each(len(files), false, func(i int) (err error) {
		files[i], hard[i], err = cfg.extendedCorpus(ctx, cfg.Functions[i], int(sample), task)
		return err
	})
	if task.End(); cmp.Or(errs...) != nil {
		return cmp.Or(errs...)
	}
	var lines []string
	for i, f := range cfg.Functions {
		lines = append(lines, fmt.Sprintf("%s: 0 wrong results on the %d cases of its corpus and a sample of %d", f.Name, hard[i], sample))
	}
	lines = append(lines, "This check is not exhaustive: float64 has too many inputs.",
		"Each input met every entry point and mode, and in C every rounding direction.")
	for _, backend := range cfg.Backends {
		d, err := cfg.build(ctx, backend, work)
		if err != nil {
			return err
		}
		ran, err := cfg.runCorpus(ctx, d, filepath.Join(work, backend.Name()), files)
		if err != nil {
			return err
		}
		lines = append(lines, coverage(d, ran))
	}
	_, err := fmt.Fprintln(out, strings.Join(lines, "\n"))
	return err
}

// extendedCorpus compares a function's corpus with the oracle. It returns that with a sample added, and its own length.
func (cfg *Config) extendedCorpus(ctx context.Context, f *funcs.Function, sample int, task *progress.Task) ([]byte, int, error) {
	name := corpus.FileName(f.Name)
	c, err := corpus.Read64(os.DirFS(cfg.Out), name)
	if err != nil {
		return nil, 0, fmt.Errorf("in %s: %w", cfg.Out, err)
	}
	if c.Function != f.Name || c.Arguments != len(f.Arguments) {
		return nil, 0, fmt.Errorf("in %s: %s is a corpus of %s, not of this library", cfg.Out, name, c.Function)
	}
	for _, row := range c.Cases {
		if p := row.Point(); row != corpus.Case64At(f.Oracle(), p) {
			return nil, 0, fmt.Errorf("in %s: %s: the results for %s%v are not the oracle's", cfg.Out, name, f.Name, p[:c.Arguments])
		}
	}
	own, random := len(c.Cases), rand.New(rand.NewPCG(mixer, 1))
	for len(c.Cases) < own+sample && ctx.Err() == nil {
		c.Cases = append(c.Cases, corpus.Case64At(f.Oracle(), corpus.Sample64(random, c.Arguments)))
		task.Add(1)
	}
	return c.Marshal(), own, ctx.Err()
}

// runCorpus has a driver check some files, and returns the array forms that it ran.
func (cfg *Config) runCorpus(ctx context.Context, d driver, work string, files [][]byte) (ran []string, err error) {
	defer cfg.Report.Start(fmt.Sprintf("running the %s library", d), progress.Unknown).End()
	if err := os.Mkdir(filepath.Join(work, "corpus"), 0o777); err != nil {
		return nil, err
	}
	for i, f := range cfg.Functions {
		if err := os.WriteFile(filepath.Join(work, corpus.FileName(f.Name)), files[i], 0o666); err != nil {
			return nil, err
		}
	}
	printed, err := cfg.run(ctx, d.Dir, slices.Concat(d.command, d.Run)...)
	if wrong := wrongLine.FindSubmatch(printed); wrong != nil {
		return nil, fmt.Errorf("wrong result in %s: %s", d, wrong[1])
	}
	if err != nil {
		return nil, fmt.Errorf("running the %s library: %w", d, err)
	}
	for _, match := range ranSlices.FindAllSubmatch(printed, -1) {
		ran = append(ran, string(match[1]))
	}
	if ran == nil {
		return nil, fmt.Errorf("the %s driver printed no results", d)
	}
	return ran, nil
}
