// Package harness compiles an emitted library and compares it with the oracle.
//
// It links each library to a small driver, whose arguments are
//
//	FUNCTION FIRST COUNT STRIDE DIRECTION THOROUGH DUMP
//
// The driver runs every entry point on the patterns i*STRIDE, for COUNT values of i from FIRST on,
// and prints a line "ENTRY DIGEST" for each; with DUMP, a line "ENTRY RESULT" for each result.
// A part of a function of several results is also run through that, under entries that start "sincos:", say.
// A pair is two patterns side by side, and in a sample three in four are moved to the binades around 1.
// Digests keep the pipes idle, and a mismatch is bisected down to an input.
//
// A float64 library gets no such driver. Its self-test, printed afresh, runs a corpus that is written for the purpose.
package harness

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/oddmath/oddmath/cmd/emit/internal/generate"
	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/emit"
	"github.com/oddmath/oddmath/internal/progress"
)

const (
	// block is the number of inputs that a driver handles at once. The mode moves on with each.
	block = 1 << 12
	mixer = 0x9e3779b97f4a7c15
)

// Config says what to compile and how.
type Config struct {
	// Options has only functions of one result. Each of several results is tried with its parts.
	generate.Options
	Out string // the directory that holds the libraries
	// CC is the C compiler and its flags. Go takes its settings from the environment, plus Env.
	CC, Env []string
	// Runner, such as an emulator, starts each driver.
	Runner []string
	// Inputs is how many inputs to try for each function. 0 stands for all, but for no more pairs than thoroughInputs.
	Inputs uint64
	// Thorough gives each input every entry point, mode and direction, however many there are.
	Thorough bool
}

// driver is a compiled library, ready to run.
type driver struct {
	backend emit.Backend
	*emit.Driver
	command   []string
	direction format.Mode // the caller's rounding direction
}

func (d driver) String() string {
	name := d.backend.Title()
	if d.direction != format.ToNearestEven {
		return fmt.Sprintf("%s under the direction %s", name, d.direction)
	}
	return name
}

func (cfg *Config) run(ctx context.Context, dir string, command ...string) ([]byte, error) {
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, command[0], command[1:]...)
	cmd.Dir, cmd.Stderr = dir, &stderr
	cmd.Env = slices.Concat(cmd.Environ(), []string{"GOWORK=off"}, cfg.Env)
	out, err := cmd.Output()
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err != nil {
		return out, fmt.Errorf("%s: %w\n%.4000s", filepath.Base(command[0]), err, stderr.String())
	}
	return out, nil
}

// build compiles one language's driver in the scratch directory work.
func (cfg *Config) build(ctx context.Context, backend emit.Backend, work string) (driver, error) {
	job := &emit.DriverJob{
		Library: library.New(cfg.Request.Target), Package: cfg.Package, Prefix: cfg.Prefix,
		Work: filepath.Join(work, backend.Name()), Entries: cfg.Functions, CC: cfg.CC, Block: block, Mixer: mixer,
	}
	job.Program = filepath.Join(job.Work, "driver.exe")
	for _, f := range cfg.Functions {
		// One part is enough to try a whole on, if the library has that.
		if whole := f.PartOf(); whole != nil && !slices.Contains(job.Wholes, whole) {
			job.Wholes = append(job.Wholes, whole)
		}
	}
	d := driver{backend: backend, command: append(slices.Clone(cfg.Runner), job.Program)}
	defer cfg.Report.Start(fmt.Sprintf("compiling the %s library", d), progress.Unknown).End()
	var err error
	if job.Out, err = filepath.Abs(cfg.Out); err != nil {
		return d, err
	}
	if err := os.MkdirAll(job.Work, 0o777); err != nil {
		return d, err
	}
	if d.Driver, err = backend.Driver(job); err != nil {
		return d, fmt.Errorf("no %s library to verify: %w", d, err)
	}
	if _, err := cfg.run(ctx, d.Dir, d.Build...); err != nil {
		return d, fmt.Errorf("compiling the %s library: %w", d, err)
	}
	return d, nil
}

// query runs a driver, and returns the numbers that it printed for each entry point.
func (cfg *Config) query(ctx context.Context, d driver, s span, dump bool) (map[string][]uint64, error) {
	flag := map[bool]string{false: "0", true: "1"}
	args := fmt.Sprintln(s.name, s.first, s.count, s.stride(), uint8(d.direction), flag[s.thorough], flag[dump])
	out, err := cfg.run(ctx, "", slices.Concat(d.command, strings.Fields(args))...)
	if err != nil {
		return nil, fmt.Errorf("running %s in %s: %w", s.name, d, err)
	}
	numbers := map[string][]uint64{}
	for line := range strings.Lines(string(out)) {
		entry, text, _ := strings.Cut(strings.TrimSpace(line), " ")
		n, err := strconv.ParseUint(text, 16, 64)
		if err != nil {
			return nil, fmt.Errorf("the %s driver printed %.80q", d, line)
		}
		numbers[entry] = append(numbers[entry], n)
	}
	if numbers["odd"] == nil && !cfg.Request.IsFullWidth() || numbers["plain"] == nil || numbers["mode/0"] == nil {
		return nil, fmt.Errorf("the %s driver printed no results for %s", d, s.name)
	}
	return numbers, nil
}
