package harness

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/oddmath/oddmath/core/format"
)

// expectation is what an entry point must return: the odd result, or a rounding of it.
type expectation struct {
	odd     bool
	mode    format.Mode
	turning bool // the mode moves on with each block
}

func (cfg *Config) expectation(d driver, entry string) expectation {
	kind, turn, _ := strings.Cut(entry, "/")
	switch {
	case kind == "odd":
		return expectation{odd: true}
	case kind == "mode" || kind == "bits":
		return expectation{mode: format.Mode(turn[0] - '0'), turning: true}
	case cfg.Request.Format == format.Float32:
		return expectation{mode: d.direction}
	}
	return expectation{}
}

func (e expectation) modeAt(i uint64) format.Mode {
	if e.turning {
		return format.Mode((i/block + uint64(e.mode)) % format.ModeCount)
	}
	return e.mode
}

// expect calls visit with the expected results of each block of a span.
func (cfg *Config) expect(s span, wanted []expectation, visit func(e expectation, first uint64, results []uint64)) {
	f := cfg.Request.Format
	odds, results := make([]float64, block), make([]uint64, block)
	for first := s.first; first < s.first+s.count; first += block {
		odds = odds[:min(block, s.first+s.count-first)]
		for i := range odds {
			odds[i] = s.odd(s.input(first + uint64(i)))
		}
		for _, e := range wanted {
			for i, odd := range odds {
				switch {
				case e.odd:
					results[i] = cfg.Request.Arith.Encode(odd)
				case i > 0 && odd == odds[i-1] && odd != 0:
					results[i] = results[i-1]
				default:
					results[i] = uint64(f.Round(odd, e.modeAt(first)))
				}
			}
			visit(e, first, results[:len(odds)])
		}
	}
}

// compare checks a span with each driver, and returns the entry points that each ran.
func (cfg *Config) compare(ctx context.Context, drivers []driver, s span) (ran [][]string, err error) {
	got, want := make([]map[string][]uint64, len(drivers)), map[expectation]uint64{}
	for i, d := range drivers {
		if got[i], err = cfg.query(ctx, d, s, false); err != nil {
			return nil, err
		}
		ran = append(ran, slices.Sorted(maps.Keys(got[i])))
		for _, entry := range ran[i] {
			want[cfg.expectation(d, entry)] = 0
		}
	}
	cfg.expect(s, slices.Collect(maps.Keys(want)), func(e expectation, first uint64, results []uint64) {
		var sum uint64
		for i, v := range results {
			z := (v ^ (first + uint64(i))) * mixer
			sum += (z ^ z>>32) * mixer
		}
		want[e] += sum
	})
	for i, d := range drivers {
		for _, entry := range ran[i] {
			if got[i][entry][0] != want[cfg.expectation(d, entry)] {
				return nil, cfg.locate(ctx, d, entry, s)
			}
		}
	}
	return ran, nil
}

// locate narrows a mismatch down to an input, and returns the error that names it.
func (cfg *Config) locate(ctx context.Context, d driver, entry string, s span) error {
	fault := fmt.Errorf("%s in %s: %s gives results that change from run to run", s.name, d, entry)
	if s.count > block {
		half := (s.count/block + 1) / 2 * block
		for _, part := range []span{{s.subject, s.first, half}, {s.subject, s.first + half, s.count - half}} {
			if _, err := cfg.compare(ctx, []driver{d}, part); err != nil {
				return err
			}
		}
		return fault
	}
	got, err := cfg.query(ctx, d, s, true)
	if err != nil {
		return err
	}
	cfg.expect(s, []expectation{cfg.expectation(d, entry)}, func(e expectation, first uint64, want []uint64) {
		for i := min(len(want), len(got[entry])) - 1; i >= 0; i-- {
			if x, rounding := s.input(first+uint64(i)), e.modeAt(first).String(); got[entry][i] != want[i] {
				if e.odd {
					rounding = "to odd"
				}
				fault = fmt.Errorf("wrong result in %s: %s, entry point %s, rounding %s: got %#x, want %#x",
					d, s.call(x), entry, rounding, got[entry][i], want[i])
			}
		}
	})
	return fault
}
