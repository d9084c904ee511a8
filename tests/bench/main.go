// Command bench races the emitted libraries against their peers, and prints tables. Run it from the
// project's root, on x86-64 Linux, with nothing else running. It needs Debian's libsleef-dev,
// libllvmlibc-19-dev and llvm-19.
//
//	go run ./tests/bench [-funcs a,b] [-formats a,b] [-passes N] [-store] [SUITE]...
//	go run ./tests/bench [-funcs a,b] wrong|wrong64|cortex
//	go run ./tests/bench page
//
// With no suite it runs them all. With -store it keeps the times under this kind of machine, in
// tests/bench/figures, and prints docs/performance.md and its chart again. "page" only prints those.
// "wrong" counts the peers' wrongly rounded results, and "wrong64" samples those in float64. That needs qemu-user.
// "cortex" counts instructions on a Cortex-M4F, and needs only qemu-user, gcc-arm-none-eabi and libnewlib-arm-none-eabi.
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/oddmath/oddmath/out/go/oddmath"
	"github.com/oddmath/oddmath/tests/bench/race"
)

type suite struct {
	subjects []subject
	measure  func(*bench, subject, race.Times) error
	tables   func([]oddmath.ISA) []table
}

var suites = map[string]suite{
	"scalar":    {subjects, (*bench).scalar, scalarTables},
	"sincos":    {subjects, (*bench).sincos, sincosTables},
	"vector":    {subjects, (*bench).vector, vectorTables},
	"awkward":   {subjects, (*bench).awkward, awkwardTables},
	"narrow":    {subjects, (*bench).narrow, narrowTables},
	"neon":      {subjects, (*bench).neon, neonTables},
	"helpers":   {ofFamily(helper), (*bench).helpers, helperTables},
	"binary":    {ofFamily(twoArguments), (*bench).binary, binaryTables},
	"helpers64": {ofFamily(helper), (*bench).helpers64, helperTables64},
	"cliffs":    {slices.Concat(subjects, ofFamily(twoArguments)), (*bench).cliffs, cliffTables},
	"convert":   {convertedFormats, (*bench).convert, convertTables},
	"defined":   {definedSubjects, (*bench).defined, definedTables},
	"float64":   {namesOf64(), (*bench).float64, float64Tables},
}

func ofFamily(family string) []subject {
	return slices.DeleteFunc(everySubject(), func(s subject) bool { return s.family != family })
}

var (
	passes    = flag.Int("passes", 3, "how many times to run the whole race, since noise comes in long spells")
	only      = flag.String("funcs", "", "the functions to race (default all)")
	formats   = flag.String("formats", "", "the formats to search for cliffs (default all)")
	store     = flag.Bool("store", false, "keep the times, and print the page of figures again")
	emitFlags = flag.String("emit", "", "more flags for the library of cortex or defined, such as --max-table-bytes=2000")
)

func main() {
	log.SetFlags(0)
	flag.Parse()
	if err := run(flag.Args()); err != nil {
		log.Fatal("bench: ", err)
	}
}

func chosen(among []subject) []subject {
	return slices.DeleteFunc(slices.Clone(among), func(s subject) bool {
		return *only != "" && !slices.Contains(strings.Split(*only, ","), s.name)
	})
}

func run(names []string) (err error) {
	switch {
	case slices.Equal(names, []string{"page"}):
		return writePage()
	case len(names) == 3 && names[0] == "apply": // as wrong64 runs it, for another processor
		return applyMath(names[1], names[2])
	case *store && *only+*formats != "":
		return errors.New("-store needs every function and format")
	case *store && len(instructionSets()) == 0:
		return errors.New("-store needs a processor with AVX2")
	case *passes < 1:
		return errors.New("-passes must be at least 1")
	case len(chosen(append(everySubject(), definedSubjects...))) == 0:
		return errors.New("-funcs names no function")
	case len(names) == 0:
		names = slices.Sorted(maps.Keys(suites))
	}
	work, err := os.MkdirTemp("", "oddmath-bench-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(work)) }()
	b := &bench{work: work, built: map[string]bool{}}
	if slices.Equal(names, []string{"cortex"}) {
		return b.countOnCortex(chosen(namesOf64()))
	}
	if err := b.findRecipes(); err != nil {
		return err
	}
	if slices.Equal(names, []string{"wrong"}) {
		return b.countWrong(chosen(everySubject()))
	}
	if slices.Equal(names, []string{"wrong64"}) {
		return b.countWrong64(chosen(namesOf64()))
	}
	runs, err := b.runSuites(names)
	if err != nil {
		return err
	}
	for _, name := range names {
		for _, t := range suites[name].tables(instructionSets()) {
			fmt.Println(runs[name].of(name).markdown(t))
		}
	}
	if !*store {
		return nil
	}
	if err := keep(runs); err != nil {
		return err
	}
	return writePage()
}

func (b *bench) runSuites(names []string) (map[string]suiteRun, error) {
	runs := map[string]suiteRun{}
	for _, name := range names {
		if _, ok := suites[name]; !ok {
			return nil, fmt.Errorf("unknown suite %q; there are %s", name, slices.Sorted(maps.Keys(suites)))
		}
		runs[name] = suiteRun{Passes: *passes, Times: map[string]race.Times{}}
	}
	for pass := range *passes { // outermost, so that each figure's passes lie far apart
		for _, name := range names {
			log.Printf("pass %d of %d: %s", pass+1, *passes, name)
			for _, s := range chosen(suites[name].subjects) {
				times := runs[name].Times
				if times[s.name] == nil {
					times[s.name] = race.Times{}
				}
				if err := suites[name].measure(b, s, times[s.name]); err != nil {
					return nil, err
				}
			}
		}
	}
	return runs, nil
}
