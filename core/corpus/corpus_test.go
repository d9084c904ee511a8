package corpus_test

import (
	"bytes"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/oddmath/oddmath/core/corpus"
	"github.com/oddmath/oddmath/core/fit"
	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/record"
	"github.com/oddmath/oddmath/internal/textfile"
)

// version1 is a corpus as the first release wrote it. It must stay readable, so it is never regenerated.
func version1(t testing.TB) []byte {
	text, err := os.ReadFile("testdata/version1.txt")
	if err != nil {
		t.Fatal(err)
	}
	return bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n"))
}

func read(text []byte) (*corpus.Corpus, error) {
	return corpus.Read(fstest.MapFS{"log.txt": {Data: text}}, "log.txt")
}

func TestVersion1OpensWhole(t *testing.T) {
	clean := version1(t)
	utf16 := []byte{0xFF, 0xFE}
	for _, b := range clean {
		utf16 = append(utf16, b, 0)
	}
	log, err := funcs.Find("log")
	if err != nil {
		t.Fatal(err)
	}
	for _, text := range [][]byte{clean, utf16,
		append([]byte("\uFEFF"), bytes.ReplaceAll(clean, []byte("\n"), []byte(" \r\n"))...)} {
		c, err := read(text)
		if err != nil || len(c.Cases) != 32 || c.Function != "log" {
			t.Fatalf("got %+v (%v)", c, err)
		}
		for _, one := range c.Cases {
			if want := corpus.NewCase(log.Function, funcs.Target{Format: c.Format, Arith: c.Arith},
				one.Input); one != want {
				t.Errorf("read %x, want %x", one, want)
			}
		}
	}
}

func damaged(t testing.TB) map[string][]byte {
	clean := version1(t)
	edit := func(old, replacement string) []byte { return bytes.Replace(clean, []byte(old), []byte(replacement), 1) }
	return map[string][]byte{
		"within its header": nil,
		"newer release":     edit("oddmath-corpus 1", "oddmath-corpus 4"),
		"header says 32":    clean[:bytes.LastIndexByte(clean[:len(clean)-1], '\n')],
		"not a pattern":     clean[:len(clean)-2],
		"has 6 fields":      clean[:len(clean)-3],
		"unknown format":    edit("format e2m2\n", "format x\n"),
		"want the header":   edit("odd float64", "float64"),
	}
}

func TestDamageIsNamed(t *testing.T) {
	cases := damaged(t)
	cases["larger than"] = bytes.Repeat([]byte("\n"), textfile.MaxBytes+1)
	for cause, text := range cases {
		if _, err := read(text); err == nil || !strings.HasPrefix(err.Error(), "log.txt: ") ||
			!strings.Contains(err.Error(), cause) {
			t.Errorf("want the file's name and %q, got %v", cause, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(version1(f))
	for _, text := range damaged(f) {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		if c, err := corpus.Parse(text); err == nil {
			if again, err := corpus.Parse(c.Marshal()); err != nil || !reflect.DeepEqual(c, again) {
				t.Errorf("the corpus changes when written and read (%v)", err)
			}
		}
	})
}

func TestTheCorpusHoldsWhatTheFitFound(t *testing.T) {
	for _, f := range funcs.Catalogue() {
		if f.Function == nil {
			continue
		}
		r, err := record.Read(record.Embedded(), record.FileName(f.Name))
		if err != nil {
			t.Fatal(err)
		}
		cases := corpus.Build(f.For(fit.NewRequest(format.Float32).Target), r).Cases
		wanted := slices.Concat(r.Singletons, r.Hardest)
		for _, e := range r.Kernels[0].Exceptions {
			wanted = append(wanted, e.X)
		}
		for _, x := range wanted {
			if !slices.ContainsFunc(cases, func(c corpus.Case) bool {
				return format.Float32.Value(c.Input) == float64(x)
			}) {
				t.Errorf("the corpus of %s lacks %x", f.Name, float64(x))
			}
		}
	}
}
