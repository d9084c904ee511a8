// Command bench races the emitted libraries against their peers, and prints tables. With -page it
// writes docs/performance.md. Run it from the project's root, on x86-64 Linux, with nothing else running.
// It needs Debian's libsleef-dev, libllvmlibc-19-dev and llvm-19.
//
//	go run ./tests/bench [-funcs a,b] [-passes N] [-page FILE] [-chart FILE.svg] [scalar|sincos|vector|awkward|narrow|neon|pairs|helpers|wrong]...
//
// With no argument it runs all but "wrong", which counts the peers' wrongly rounded results.
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"slices"
	"strings"

	"github.com/oddmath/oddmath/tests/bench/race"
)

var passes = flag.Int("passes", 3, "how many times to run the whole race, since noise comes in long spells")

type suite struct {
	measure func(*bench, subject, race.Times) error
	tables  func() []table
}

var suites = map[string]suite{
	"scalar":  {(*bench).scalar, scalarTables},
	"sincos":  {(*bench).sincos, sincosTables},
	"vector":  {(*bench).vector, vectorTables},
	"awkward": {(*bench).awkward, awkwardTables},
	"narrow":  {(*bench).narrow, narrowTables},
	"neon":    {(*bench).neon, neonTables},
	"helpers": {(*bench).helpers, helperTables},
	"pairs":   {(*bench).pairs, pairTables},
}

func main() {
	log.SetFlags(0)
	only, chart := flag.String("funcs", "", "the functions to race (default all)"), flag.String("chart", "", "draw the headline ratios in this file")
	page := flag.String("page", "", "write the page of all figures to this file")
	flag.Parse()
	if *page != "" && (*only != "" || flag.NArg() > 0) {
		log.Fatal("bench: -page needs every function and every suite")
	}
	if *page != "" && len(instructionSets()) == 0 {
		log.Fatal("bench: -page needs a processor with AVX2")
	}
	if *passes < 1 {
		log.Fatal("bench: -passes must be at least 1")
	}
	names := flag.Args()
	if len(names) == 0 {
		names = []string{"scalar", "sincos", "vector", "awkward", "narrow", "neon", "pairs", "helpers"}
	}
	chosen := slices.DeleteFunc(everySubject(), func(s subject) bool {
		return *only != "" && !slices.Contains(strings.Split(*only, ","), s.name)
	})
	if err := run(names, chosen, *chart, *page); err != nil {
		log.Fatal("bench: ", err)
	}
}

func run(names []string, chosen []subject, chart, page string) (err error) {
	if len(chosen) == 0 {
		return errors.New("-funcs names no function")
	}
	work, err := os.MkdirTemp("", "oddmath-bench-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(work)) }()
	b := &bench{work: work, built: map[string]bool{}}
	if err := b.findRecipes(); err != nil {
		return err
	}
	if slices.Equal(names, []string{"wrong"}) {
		return b.countWrong(chosen)
	}
	all := results{subjects: chosen, times: map[string]race.Times{}}
	for _, name := range names {
		if _, ok := suites[name]; !ok {
			return fmt.Errorf("unknown suite %q", name)
		}
	}
	for pass := range *passes { // outermost, so that each figure's passes lie far apart
		for _, name := range names {
			log.Printf("pass %d of %d: %s", pass+1, *passes, name)
			if err := all.measure(b, name); err != nil {
				return err
			}
		}
	}
	for _, name := range names {
		for _, t := range suites[name].tables() {
			fmt.Println(all.markdown(t))
		}
	}
	if page != "" {
		err = all.writePage(page)
	}
	if chart != "" {
		err = errors.Join(err, all.drawChart(chart))
	}
	return err
}

// measure runs a suite once on each subject that it suits.
func (r results) measure(b *bench, name string) error {
	for _, s := range r.subjects {
		if r.times[s.name] == nil {
			r.times[s.name] = race.Times{}
		}
		if (name == "pairs") != (s.family == twoArguments) || (name == "helpers") != (s.family == helper) {
			continue
		}
		if err := suites[name].measure(b, s, r.times[s.name]); err != nil {
			return err
		}
	}
	return nil
}
