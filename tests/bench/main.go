// Command bench races the emitted libraries against their peers, and prints tables. With -page it
// writes docs/performance.md. Run it from the project's root, on x86-64 Linux, with nothing else running.
// It needs Debian's libsleef-dev, libllvmlibc-19-dev and llvm-19.
//
//	go run ./tests/bench [-funcs a,b] [-page FILE] [-chart FILE.svg] [scalar|sincos|vector|awkward|narrow|neon|pairs|helpers|wrong]...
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

// passes is how many times the whole race is run, since noise comes in long spells.
const passes = 3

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
		suite, ok := suites[name]
		if !ok {
			return fmt.Errorf("unknown suite %q", name)
		}
		for range passes {
			for _, s := range chosen {
				if all.times[s.name] == nil {
					all.times[s.name] = race.Times{}
				}
				if (name == "pairs") != (s.family == twoArguments) || (name == "helpers") != (s.family == helper) {
					continue
				}
				if err := suite.measure(b, s, all.times[s.name]); err != nil {
					return err
				}
			}
		}
		for _, t := range suite.tables() {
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
