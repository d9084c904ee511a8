package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/oddmath/oddmath/out/go/oddmath"
	"github.com/oddmath/oddmath/tests/bench/race"
)

// figuresDir holds one file for each kind of machine, since the ratios differ between processors.
const figuresDir = "tests/bench/figures"

// machine is a kind of machine, with the latest run of each suite on one of that kind.
type machine struct {
	Processor string              `json:"processor"`
	AVX512    bool                `json:"avx512"`
	Suites    map[string]suiteRun `json:"suites"`
}

// suiteRun holds the least times, in nanoseconds per element, by function and contender.
type suiteRun struct {
	Passes int                   `json:"passes"`
	Times  map[string]race.Times `json:"times"`
}

func (r suiteRun) of(suite string) results { return results{suites[suite].subjects, r.Times} }

func (m machine) instructionSets() []oddmath.ISA {
	if m.AVX512 {
		return []oddmath.ISA{oddmath.AVX512, oddmath.AVX2}
	}
	return []oddmath.ISA{oddmath.AVX2}
}

func (m machine) String() string {
	if m.AVX512 {
		return m.Processor + " with AVX-512"
	}
	return m.Processor + " with AVX2"
}

func (m machine) file() string {
	return filepath.Join(figuresDir, regexp.MustCompile(`\W+`).ReplaceAllString(strings.ToLower(m.String()), "-")+".json")
}

func thisMachine() (machine, error) {
	info, err := os.ReadFile("/proc/cpuinfo")
	if err != nil {
		return machine{}, err
	}
	model := regexp.MustCompile(`(?m)^model name\s*: (.+)`).FindSubmatch(info)
	if model == nil {
		return machine{}, errors.New("/proc/cpuinfo names no model")
	}
	return machine{
		Processor: strings.NewReplacer("(R)", "", "(TM)", "").Replace(string(model[1])),
		AVX512:    slices.Contains(instructionSets(), oddmath.AVX512), Suites: map[string]suiteRun{},
	}, nil
}

func (m *machine) read(file string) error {
	text, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	if err := json.Unmarshal(text, m); err != nil {
		return fmt.Errorf("%s: %w", file, err)
	}
	return nil
}

// keep puts some runs in place of those that are stored for this kind of machine.
func keep(runs map[string]suiteRun) error {
	m, err := thisMachine()
	if err != nil {
		return err
	}
	if err := m.read(m.file()); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	for name, run := range runs {
		for _, times := range run.Times {
			for contender, time := range times {
				times[contender] = math.Round(time*1e4) / 1e4
			}
		}
		m.Suites[name] = run
	}
	text, err := json.MarshalIndent(m, "", "\t")
	if err != nil {
		return err
	}
	text = regexp.MustCompile(`\n\t{5}`).ReplaceAll(text, []byte(" ")) // one line to a function
	return errors.Join(os.MkdirAll(figuresDir, 0o777), os.WriteFile(m.file(), append(text, '\n'), 0o666))
}

// storedMachines puts first those that lack the fewest of the suites below, and among them those with AVX-512.
func storedMachines() ([]machine, error) {
	files, err := filepath.Glob(filepath.Join(figuresDir, "*.json"))
	if len(files) == 0 {
		return nil, cmp.Or(err, fmt.Errorf("%s has no figures; run the benchmark with -store", figuresDir))
	}
	all := make([]machine, len(files))
	for i, file := range files {
		if err := all[i].read(file); err != nil {
			return nil, err
		}
	}
	slices.SortStableFunc(all, func(a, b machine) int {
		return cmp.Or(a.lacking()-b.lacking(), len(b.instructionSets())-len(a.instructionSets()))
	})
	return all, nil
}

// ofFirstMachine are the suites whose tables the page takes from one machine alone.
var ofFirstMachine = []string{"scalar", "sincos", "vector", "awkward", "neon", "helpers", "binary", "narrow"}

// lacking counts those that a machine has not run.
func (m machine) lacking() int {
	return len(slices.DeleteFunc(slices.Clone(ofFirstMachine), func(suite string) bool { return m.Suites[suite].Times != nil }))
}
