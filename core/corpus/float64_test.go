package corpus

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
)

func build64(t *testing.T, name string) (*Corpus64, *funcs.Function) {
	f, err := funcs.Find(name)
	if err != nil {
		t.Fatal(err)
	}
	return Build64(f.For(funcs.Target{Format: format.Float64, Arith: kernel.F64})), f
}

func TestTheSearchFindsHardCasesAndTies(t *testing.T) {
	// Lefèvre's hardest case of exp, for any x, needs 159 bits.
	for name, wanted := range map[string]struct{ bits, ties int }{"exp": {150, 0}, "pow": {150, 20}} {
		c, f := build64(t, name)
		hardest, ties := map[string]int{}, 0
		for _, one := range c.Cases {
			hardest[one.Kind] = max(hardest[one.Kind], oracle.WideAt(f.Oracle(), one.Point()).Hardness())
			if one.Results[format.ToNearestEven] != one.Results[format.ToNearestAway] {
				ties++
			}
		}
		if hardest[Hardest] < wanted.bits || hardest[scanned] < 54+runBits || ties < wanted.ties {
			t.Errorf("%s has %d ties, and its hardest cases need %v bits", name, ties, hardest)
		}
	}
}

func TestAFloat64CorpusReadsBackOrIsRefusedByCause(t *testing.T) {
	c, _ := build64(t, "hypot")
	text := c.Marshal()
	read, err := Parse64(bytes.ReplaceAll(text, []byte("\n"), []byte("\r\n")))
	same := func(a, b Case64) bool { return a.Inputs == b.Inputs && a.Results == b.Results }
	if err != nil || !slices.EqualFunc(read.Cases, c.Cases, same) {
		t.Errorf("it does not read back: %v", err)
	}
	if _, err := Parse(text); !errors.Is(err, ErrFloat64) {
		t.Errorf("Parse gives %v", err)
	}
	for cause, damaged := range map[string]string{
		"is not a pattern of 64 bits": string(text[:len(text)-2]),
		"but its header says":         string(text[:bytes.LastIndexByte(text[:len(text)-1], '\n')]),
		"oddmath-corpus 4 is not":     strings.Replace(string(text), "corpus 3", "corpus 4", 1),
		"arguments 3 is not":          strings.Replace(string(text), "arguments 2", "arguments 3", 1),
		"ends within its header":      "oddmath-corpus 3\n",
	} {
		if _, err := Parse64([]byte(damaged)); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
}
