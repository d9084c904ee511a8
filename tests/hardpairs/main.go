// Command hardpairs searches 2^36 pairs of each function of two arguments for those that are hardest
// to round, and prints them. Run it from the project's root, on x86-64 Linux with glibc:
//
//	go run ./tests/hardpairs >tests/testdata/hardpairs.txt
package main

import (
	"cmp"
	"errors"
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/oracle"
)

const (
	rows = 1 << 24 // of 2^12 pairs
	kept = 64
)

// found is a pair, and log2 of the result's relative distance from a rounding boundary.
type found struct{ first, second, distance float64 }

func main() {
	log.SetFlags(0)
	if err := run(); err != nil {
		log.Fatal("hardpairs: ", err)
	}
}

func run() (err error) {
	work, err := os.MkdirTemp("", "oddmath-hardpairs-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(work)) }()
	program := filepath.Join(work, "search")
	flags := "-O3 -march=native -mprefer-vector-width=512 -ffast-math tests/hardpairs/testdata/search.c -lm -o"
	if out, err := exec.Command("cc", append(strings.Fields(flags), program)...).CombinedOutput(); err != nil {
		return fmt.Errorf("cc: %w\n%s", err, out)
	}
	fmt.Println("# Written by tests/hardpairs: a function, a pair, and log2 of the result's relative distance from " +
		"a rounding boundary.")
	for _, f := range funcs.Catalogue() {
		if f.Binary == nil {
			continue
		}
		all, err := search(program, f.Binary)
		if err != nil {
			return err
		}
		for _, p := range all[:min(kept, len(all))] {
			fmt.Printf("%s %x %x %.1f\n", f.Name, p.first, p.second, p.distance)
		}
	}
	return nil
}

// search returns the inexact pairs that the program lets through, the hardest first.
func search(program string, f *oracle.Binary) ([]found, error) {
	shares := make([][]found, runtime.GOMAXPROCS(0))
	var group errgroup.Group
	for i := range shares {
		group.Go(func() error {
			out, err := exec.Command(program, f.Name, fmt.Sprint(rows*i/len(shares)),
				fmt.Sprint(rows*(i+1)/len(shares))).Output()
			for line := range strings.Lines(string(out)) {
				var p found
				if _, err := fmt.Sscan(line, &p.first, &p.second); err != nil {
					return err
				}
				// An exact case is off a boundary only by the error of the digits.
				const bits, exact = 112, -96
				if y, ordinary := f.Precise(p.first, p.second, bits); ordinary {
					if p.distance = math.Log2(y.Sub(y.WithBits(25)).Div(y).Abs().Float()); p.distance > exact {
						shares[i] = append(shares[i], p)
					}
				}
			}
			return err
		})
	}
	err := group.Wait()
	all := slices.Concat(shares...)
	slices.SortStableFunc(all, func(a, b found) int { return cmp.Compare(a.distance, b.distance) })
	return slices.Compact(all), err
}
