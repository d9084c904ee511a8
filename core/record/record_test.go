package record_test

import (
	"bytes"
	"io/fs"
	"os"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/oddmath/oddmath/core/fit"
	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/proof"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/core/record"
	"github.com/oddmath/oddmath/internal/textfile"
)

// version1 is a record as the first release wrote it. It must stay readable, so it is never regenerated.
func version1(t testing.TB) []byte {
	text, err := os.ReadFile("testdata/version1.json")
	if err != nil {
		t.Fatal(err)
	}
	return bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n"))
}

var hash = library.Hash //nolint:staticcheck // it is kept for released programs, so it is tested

func read(text []byte) (*record.Record, error) {
	return record.Read(fstest.MapFS{"exp10.json": {Data: text}}, "exp10.json")
}

func TestVersion1OpensWhole(t *testing.T) {
	clean := version1(t)
	windows := append([]byte("\uFEFF"), bytes.ReplaceAll(clean, []byte("\n"), []byte("\r\n"))...)
	for _, text := range [][]byte{clean, windows} {
		if r, err := read(text); err != nil || !bytes.Equal(r.Marshal(), clean) {
			t.Errorf("the record is not read back as it was written (%v)", err)
		}
	}
}

func damaged(t testing.TB) map[string][]byte {
	clean := version1(t)
	edit := func(old, replacement string) []byte { return bytes.Replace(clean, []byte(old), []byte(replacement), 1) }
	return map[string][]byte{
		"unexpected end":      clean[:len(clean)/2],
		"newer release":       []byte(`{"version": 3, "kernels": "changed"}`),
		"no version":          []byte("{}"),
		"not a finite number": edit(`"0x1`, `"0y1`),
		"impossible table":    edit(`"tableBits": `, `"tableBits": 9`),
		"has the variant":     edit(`"scalar"`, `"vector"`),
		"in 0 pieces":         edit(`"pieces"`, `"peaces"`),
	}
}

func TestDamageIsNamed(t *testing.T) {
	cases := damaged(t)
	cases["larger than"] = bytes.Repeat([]byte(" "), textfile.MaxBytes+1)
	for cause, text := range cases {
		if _, err := read(text); err == nil || !strings.HasPrefix(err.Error(), "exp10.json: ") ||
			!strings.Contains(err.Error(), cause) {
			t.Errorf("want the file's name and %q, got %v", cause, err)
		}
	}
}

// Whatever parses must survive being checked against its description, and must be written back stably.
func FuzzParse(f *testing.F) {
	f.Add(version1(f))
	for _, text := range damaged(f) {
		f.Add(text)
	}
	exp10, err := funcs.Find("exp10")
	if err != nil {
		f.Fatal(err)
	}
	d := exp10.For(fit.NewRequest(format.BFloat16).Target)
	f.Fuzz(func(t *testing.T, text []byte) {
		if r, err := record.Parse(text); err == nil {
			again, err := record.Parse(r.Marshal())
			if err != nil || hash(d, again) != hash(d, r) {
				t.Errorf("the record changes when written and read (%v)", err)
			}
		}
	})
}

func TestEmbeddedRecordsAreFreshAndSmall(t *testing.T) {
	const advice = "run go run ./cmd/emit --records core/record/float32"
	l, records := library.New(fit.NewRequest(format.Float32).Target), map[*funcs.Function]*record.Record{}
	for _, f := range funcs.Catalogue() {
		if f.Certifier() != funcs.BySweep {
			continue
		}
		r, err := record.Read(record.Embedded(), record.FileName(f.Name))
		if err != nil {
			t.Fatalf("%v; %s", err, advice)
		}
		records[f] = r
		if f.Parts != nil {
			var parts []*record.Record
			for _, part := range f.Parts {
				parts = append(parts, records[part])
			}
			if _, _, want := proof.Combined(l.Target, f, parts); r.Hash != want {
				t.Errorf("the record of %s is stale; %s", f.Name, advice)
			}
			continue
		}
		assembled := l.Add(f, r)
		if r.Hash != hash(f.For(l.Target), r) || r.Kernels[0].Proof != proof.Fingerprint(assembled, funcs.Scalar) {
			t.Fatalf("the record of %s is stale; %s", f.Name, advice)
		}
		if bytes := assembled.TableBytes(); bytes > max(4096, f.TableBytes) {
			t.Errorf("%s takes %d bytes", f.Name, bytes)
		}
	}
	if files, err := fs.Glob(record.Embedded(), "*"); err != nil || len(files) != len(records) {
		t.Errorf("there are %d records for %d functions (%v)", len(files), len(records), err)
	}
}
