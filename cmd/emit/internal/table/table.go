// Package table streams a function's result at every input, in address order, from the oracle.
package table

import (
	"context"
	"io"
	"math"
	"runtime"

	"golang.org/x/sync/errgroup"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/internal/progress"
)

// Table is a run of a function's results. An address is the pattern of an input; that of a pair is
// two patterns side by side, with the first argument's on top.
type Table struct {
	Function    *funcs.Function
	Format      format.Format
	Mode        format.Mode
	First, Last uint64 // addresses, both included

	Encoding Encoding
	// Values adds to a CSV row the numbers that its patterns stand for.
	Values bool
}

func (t *Table) arguments() []string { return t.Function.Arguments }

// AddressBits is the width of an address.
func (t *Table) AddressBits() int { return len(t.arguments()) * t.Format.Width() }

// chunk is some consecutive rows, with the buffers that they are worked out in.
type chunk struct {
	first   uint64
	results []uint32
	text    []byte
}

// chunkRows and the limit on workers bound the memory, however long the table is.
const chunkRows, mostWorkers = 1 << 14, 16

// Write writes the table. Workers take chunks in turn, and each writes its own when the one before has.
func (t *Table) Write(ctx context.Context, out io.Writer, report *progress.Reporter) error {
	rows := t.Last - t.First + 1
	task := report.Start(t.Function.Name+": tabulating", int64(rows))
	defer task.End()
	if _, err := io.WriteString(out, t.heading()); err != nil {
		return err
	}
	// With two workers a core, one can compute while the other waits for its turn.
	turns := make([]chan struct{}, min(2*runtime.GOMAXPROCS(0), mostWorkers))
	for i := range turns {
		turns[i] = make(chan struct{}, 1)
	}
	turns[0] <- struct{}{}
	group, ctx := errgroup.WithContext(ctx)
	for i, turn := range turns {
		group.Go(func() error {
			c := chunk{results: make([]uint32, chunkRows)}
			for row := uint64(i) * chunkRows; row < rows; row += uint64(len(turns)) * chunkRows {
				c.first, c.results = t.First+row, c.results[:min(chunkRows, rows-row)]
				if t.compute(c.results, c.first); t.Function.Err() != nil {
					return t.Function.Err()
				}
				t.encode(&c)
				select {
				case <-turn:
				case <-ctx.Done():
					return ctx.Err()
				}
				if _, err := out.Write(c.text); err != nil {
					return err
				}
				task.Add(int64(len(c.results)))
				turns[(i+1)%len(turns)] <- struct{}{}
			}
			return nil
		})
	}
	return group.Wait()
}

// compute fills results, from an address on.
func (t *Table) compute(results []uint32, address uint64) {
	const runLength = 512 // short enough for the oracle to interpolate
	f, grid := t.Format, t.Format.Odd()
	var inputs, odds [runLength]float64
	for len(results) > 0 {
		// The oracle takes runs of one sign, with NaNs last. The pattern of -0 may be a NaN, so zeros go alone.
		pattern := uint32(address & (f.Patterns() - 1))
		magnitude := int(pattern & (f.SignBit() - 1))
		n := min(len(results), runLength-magnitude%runLength, int(f.SignBit()-1)-magnitude+1)
		if magnitude == 0 {
			n = 1
		}
		f.Values(inputs[:n], pattern)
		if t.Function.Binary == nil {
			t.Function.Unary().OddRun(odds[:n], inputs[:n], grid)
		} else {
			first := f.Value(uint32(address >> f.Width()))
			for i, second := range inputs[:n] {
				odds[i] = t.Function.Binary.Odd(first, second, grid)
			}
		}
		for i, odd := range odds[:n] {
			if i > 0 && math.Float64bits(odd) == math.Float64bits(odds[i-1]) {
				results[i] = results[i-1]
			} else {
				results[i] = f.Round(odd, t.Mode)
			}
		}
		results, address = results[n:], address+uint64(n)
	}
}
