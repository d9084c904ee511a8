package record

import (
	"bytes"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"regexp"
	"slices"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/internal/textfile"
)

// MaxTerms is the most coefficients that a piece may have.
const MaxTerms = 24

//go:embed float32/*.json float32-arith/*.json
var embedded embed.FS

// Embedded returns the committed records of the default request.
func Embedded() fs.FS { return EmbeddedFor("") }

// EmbeddedFor returns the committed records of a request, as a Record spells it, or nil if it has none.
func EmbeddedFor(request string) fs.FS {
	folder, ok := map[string]string{"": "float32", "--arith float32": "float32-arith"}[request]
	if !ok {
		return nil
	}
	files, err := fs.Sub(embedded, folder)
	if err != nil {
		panic(err) // the name is valid
	}
	return files
}

// FileName is the name of a function's record.
func FileName(function string) string { return function + ".json" }

// ErrNewer marks a record that only a later release can read.
var ErrNewer = errors.New("written by a newer release")

// Read returns the record in a file. Its errors name the file.
func Read(files fs.FS, name string) (*Record, error) {
	return textfile.Parsed(files, name, Parse)
}

// Parse reads a record and checks that its parts fit together.
func Parse(text []byte) (*Record, error) {
	// The version comes first, since a newer one may have changed any other field.
	var header struct{ Version int }
	if err := json.Unmarshal(text, &header); err != nil {
		return nil, fmt.Errorf("damaged fit record: %w", err)
	}
	if header.Version > Version {
		return nil, fmt.Errorf("fit record of version %d was %w; this one reads up to version %d", header.Version,
			ErrNewer, Version)
	}
	var r Record
	err := json.Unmarshal(text, &r)
	if err == nil {
		err = r.validate()
	}
	if err != nil {
		return nil, fmt.Errorf("damaged fit record: %w", err)
	}
	return &r, nil
}

var kernelName = regexp.MustCompile(`^[a-z][a-z0-9-]{0,39}$`)

func (r *Record) validate() error {
	if r.Version < 1 || r.Function == "" || r.Hash == "" {
		return errors.New("no version, function or hash")
	}
	for i, k := range r.Kernels {
		// A name that this release does not know is no damage: that kernel's design is gone.
		repeated := slices.ContainsFunc(r.Kernels[:i], func(other Kernel) bool { return other.Variant == k.Variant })
		if repeated || !kernelName.MatchString(k.Variant) || i == 0 && k.Variant != funcs.Scalar.String() {
			return fmt.Errorf("kernel %d has the variant %.20q", i, k.Variant)
		}
		if k.TableBits < 0 || k.TableBits > funcs.MaxPieceBits || !isErrorBound(k.Guard) {
			return fmt.Errorf("the %s kernel has an impossible table size or error bound", k.Variant)
		}
		polynomials := slices.Clone(k.Polynomials)
		for _, path := range k.Paths {
			if path.Halvings < 0 {
				return fmt.Errorf("the %s kernel has an impossible table size", k.Variant)
			}
			for _, coefficients := range path.Polynomials {
				polynomials = append(polynomials, Polynomial{[][]Number{coefficients}})
			}
		}
		for _, route := range k.Routes {
			if err := route.validate(); err != nil {
				return fmt.Errorf("the %s kernel has %w", k.Variant, err)
			}
		}
		for _, p := range polynomials {
			if err := p.validate(); err != nil {
				return fmt.Errorf("the %s kernel has %w", k.Variant, err)
			}
		}
	}
	return nil
}

func isErrorBound(ulps uint64) bool { return ulps&(ulps-1) == 0 && ulps < 1<<52 }

func (p Polynomial) validate() error {
	n := len(p.Pieces)
	if n == 0 || n&(n-1) != 0 || n > 1<<funcs.MaxPieceBits {
		return fmt.Errorf("a polynomial in %d pieces", n)
	}
	for _, piece := range p.Pieces {
		if len(piece) == 0 || len(piece) > MaxTerms || len(piece) != len(p.Pieces[0]) {
			return fmt.Errorf("a piece with %d coefficients", len(piece))
		}
	}
	return nil
}

// exceptionLines matches an exception that the encoder spread over four lines.
var exceptionLines = regexp.MustCompile(`\{\s+("x": "[^"]+",)\s+("odd": "[^"]+")\s+\}`)

// Marshal returns the record's file.
func (r *Record) Marshal() []byte {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetIndent("", "\t")
	if err := encoder.Encode(r); err != nil {
		panic(err) // every field can be encoded
	}
	return exceptionLines.ReplaceAll(text.Bytes(), []byte("{$1 $2}"))
}
