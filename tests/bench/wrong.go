package main

import (
	"fmt"
	"math"
	"runtime"
	"strings"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// countWrong prints how many of the 2^32 results each peer rounds wrongly, to nearest. The measure
// is the emitted library, which "emit verify" ties to the oracle. Any NaN passes for any other.
func (b *bench) countWrong(chosen []subject) error {
	if err := b.compile("wrong"); err != nil {
		return err
	}
	fmt.Println("| | glibc | Go's math, rounded | math32 |\n| --- | --: | --: | --: |")
	for _, s := range chosen {
		if s.math == nil {
			continue
		}
		var glibc string
		var counts [2]atomic.Uint64
		var group errgroup.Group
		group.SetLimit(runtime.GOMAXPROCS(0))
		group.Go(func() (err error) {
			glibc, err = command("", b.path("wrong"), s.name)
			return err
		})
		for first := uint64(0); first < 1<<32; first += 1 << 24 {
			group.Go(func() error {
				for i, wrong := range wrongAmong(s, uint32(first)) {
					counts[i].Add(wrong)
				}
				return nil
			})
		}
		if err := group.Wait(); err != nil {
			return err
		}
		fmt.Printf("| %s | %s | %d | %d |\n", s.name, strings.TrimSpace(glibc), counts[0].Load(), counts[1].Load())
	}
	return nil
}

// wrongAmong counts the wrong results of math and math32 on 2^24 inputs.
func wrongAmong(s subject, first uint32) (wrong [2]uint64) {
	src, want := make([]float32, 1<<12), make([]float32, 1<<12)
	for offset := 0; offset < 1<<24; offset += len(src) {
		for i := range src {
			src[i] = math.Float32frombits(first + uint32(offset+i))
		}
		s.ours().Slice(want, src)
		for p, peer := range []func(float32) float32{s.math, s.math32} {
			for i, x := range src {
				if y := peer(x); math.Float32bits(y) != math.Float32bits(want[i]) && (y == y || want[i] == want[i]) {
					wrong[p]++
				}
			}
		}
	}
	return wrong
}
