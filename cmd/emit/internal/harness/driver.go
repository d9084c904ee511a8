// Package harness compiles an emitted library and compares it with the oracle.
//
// It links each library to a small driver, whose arguments are
//
//	FUNCTION FIRST COUNT STRIDE DIRECTION THOROUGH DUMP
//
// The driver runs every entry point on the patterns i*STRIDE, for COUNT values of i from FIRST on,
// and prints a line "ENTRY DIGEST" for each; with DUMP, a line "ENTRY RESULT" for each result.
// A part of a joint, such as sincos, is also run through that, under entries that start "JOINT:".
// A pair is two patterns side by side, and in a sample three in four are moved to the binades around 1.
// Digests keep the pipes idle, and a mismatch is bisected down to an input.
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
	"github.com/oddmath/oddmath/emit/c"
	"github.com/oddmath/oddmath/internal/core/bivariate"
	"github.com/oddmath/oddmath/internal/core/traits"
	"github.com/oddmath/oddmath/internal/progress"
	"github.com/oddmath/oddmath/templates"
)

const (
	// block is the number of inputs that a driver handles at once. The mode moves on with each.
	block = 1 << 12
	mixer = 0x9e3779b97f4a7c15
)

// Config says what to compile and how.
type Config struct {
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
	language  string
	command   []string
	direction format.Mode // the C caller's rounding direction
	vectors   bool        // whether the library has vector kernels
}

func (d driver) String() string {
	name := map[string]string{"go": "Go", "c": "C"}[d.language]
	if d.direction != format.ToNearestEven {
		return fmt.Sprintf("%s under the direction %s", name, d.direction)
	}
	return name
}

// driverSource takes a test of whether the library has a joint, given its name and its entry point in C.
func (cfg *Config) driverSource(name string, vectors bool, has func(joint, public string) bool) ([]byte, error) {
	type function struct{ Name, Public string }
	type joint struct {
		traits.Joint
		Public string
	}
	l := library.New(cfg.Request.Target)
	data := struct {
		*library.Library
		Package, Prefix, CElement string
		Names                     []function
		Joints                    []joint
		Block                     int
		Mask, Mixer               string
		Keep, Start               uint32
		Vectors                   bool
	}{
		Library: l, Package: cfg.Package, Prefix: cfg.Prefix, Block: block, Vectors: vectors,
		Mask: fmt.Sprintf("%#x", l.Format.Patterns()-1), Mixer: fmt.Sprintf("%#x", uint64(mixer)),
	}
	data.Keep, data.Start = bivariate.ModerateMasks(l.Format)
	for _, f := range cfg.Functions {
		element, public := c.Names(l, cfg.Prefix, f.Name)
		data.CElement, data.Names = element, append(data.Names, function{f.Name, public})
	}
	for _, known := range traits.Joints {
		if _, public := c.Names(l, cfg.Prefix, known.Name); has(known.Name, public) {
			data.Joints = append(data.Joints, joint{known, public})
		}
	}
	return templates.Render("driver/"+name, data)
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
		return nil, fmt.Errorf("%s: %w\n%.4000s", filepath.Base(command[0]), err, stderr.String())
	}
	return out, nil
}

// build compiles one language's driver in the scratch directory work.
func (cfg *Config) build(ctx context.Context, language, work string) (driver, error) {
	work = filepath.Join(work, language)
	program := filepath.Join(work, "driver.exe")
	d := driver{language: language, command: append(slices.Clone(cfg.Runner), program)}
	defer cfg.Report.Start(fmt.Sprintf("compiling the %s library", d), progress.Unknown).End()
	out, err := filepath.Abs(cfg.Out)
	if err != nil {
		return d, err
	}
	files, compile := map[string][]byte{}, []string{"go", "build", "-o", program, "."}
	var hasJoint func(name, public string) bool
	if language == "go" {
		source := filepath.Join(out, "go", cfg.Package)
		if _, err = os.Stat(source); err == nil {
			err = os.CopyFS(filepath.Join(work, "lib"), os.DirFS(source))
		}
		holds := func(name string) bool {
			_, missing := os.Stat(filepath.Join(source, name+".go"))
			return missing == nil
		}
		d.vectors, files["go.mod"] = holds("vector"), []byte("module driver\n\ngo 1.22\n")
		hasJoint = func(name, _ string) bool { return holds(name) }
	} else {
		var header []byte
		source := filepath.Join(out, "c", cfg.Package)
		header, err = os.ReadFile(source + ".h")
		d.vectors = bytes.Contains(header, []byte("limit_isa"))
		hasJoint = func(_, public string) bool { return bytes.Contains(header, []byte(" "+public+"(")) }
		compile = slices.Concat(cfg.CC, []string{"-I", filepath.Dir(source), "-o", program, filepath.Join(work, "main.c"), source + ".c", "-lm"})
	}
	if err != nil {
		return d, fmt.Errorf("no %s library to verify: %w", d, err)
	}
	if files["main."+language], err = cfg.driverSource("main."+language, d.vectors, hasJoint); err != nil {
		return d, err
	}
	if err := os.MkdirAll(work, 0o777); err != nil {
		return d, err
	}
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(work, name), text, 0o666); err != nil {
			return d, err
		}
	}
	// The C compiler stays in the user's directory, where relative paths among its flags point.
	if _, err := cfg.run(ctx, map[string]string{"go": work}[language], compile...); err != nil {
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
	if numbers["odd"] == nil || numbers["plain"] == nil || numbers["mode/0"] == nil {
		return nil, fmt.Errorf("the %s driver printed no results for %s", d, s.name)
	}
	return numbers, nil
}
