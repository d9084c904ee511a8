// Package store finds fits: among the embedded records, in a folder of records, or by fitting.
package store

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/oddmath/oddmath/core/fit"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/proof"
	"github.com/oddmath/oddmath/core/internal/seal"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/core/record"
	"github.com/oddmath/oddmath/internal/core/bivariate"
	"github.com/oddmath/oddmath/internal/output"
	"github.com/oddmath/oddmath/internal/progress"
	"github.com/oddmath/oddmath/internal/workers"
)

// Store serves one request.
type Store struct {
	Request fit.Request
	// Refit ignores every stored record.
	Refit bool
	// Dir is a folder of records that the user keeps. If it is empty, the embedded records serve
	// the default request, and the user's cache directory all others.
	Dir    string
	Report *progress.Reporter
}

// Records returns a record for each function. Each new fit is stored as soon as it is made.
func (s Store) Records(ctx context.Context, functions []*funcs.Function) ([]*record.Record, error) {
	records := make([]*record.Record, len(functions))
	failed, stop := context.WithCancel(ctx)
	defer stop()
	// Functions start in order and a failure stops only later ones, so the first error is the same on any number of cores.
	errs := workers.Each(len(functions), s.Request.Format.Width() >= fit.SlowWidth, func(i int) (err error) {
		if err = failed.Err(); err == nil {
			if records[i], err = s.record(ctx, functions[i]); err != nil {
				stop()
			}
		}
		return err
	})
	for _, err := range errs {
		var unmet adviser
		if errors.As(err, &unmet) && len(functions) > 1 {
			return nil, unmet.Advise(ctx, functions, s.Report)
		}
		if err != nil && (ctx.Err() != nil || !errors.Is(err, context.Canceled)) {
			return nil, err
		}
	}
	return records, nil
}

// adviser is an error that wraps fit.ErrUnmet. Its advice is for one function, until it is asked about more.
type adviser interface {
	Advise(context.Context, []*funcs.Function, *progress.Reporter) error
}

// folder returns where this request's records are kept.
func (s Store) folder() (string, error) {
	if s.Dir != "" {
		return s.Dir, nil
	}
	cache, err := os.UserCacheDir()
	name := strings.NewReplacer("--", "", " ", "-").Replace("fits " + s.Request.String())
	return filepath.Join(cache, "oddmath", fmt.Sprint("revision-", fit.Revision), strings.TrimSuffix(name, "-")), err
}

var errForeign = errors.New("the record is of another function or request")

func (s Store) read(files fs.FS, f *funcs.Function) (*record.Record, error) {
	name := record.FileName(f.Name)
	r, err := record.Read(files, name)
	if err == nil && (r.Function != f.Name || r.Request != s.Request.String()) {
		return nil, fmt.Errorf("%s: %w", name, errForeign)
	}
	return r, err
}

// checkPlace finds, before any fitting, what would keep a record out of the user's folder.
func (s Store) checkPlace(f *funcs.Function) error {
	if s.Dir == "" {
		return nil
	}
	name := filepath.Join(s.Dir, record.FileName(f.Name))
	switch info, err := os.Lstat(name); {
	case errors.Is(err, syscall.ENOTDIR):
		return fmt.Errorf("--records %s is not a directory", s.Dir)
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return err
	case err == nil && info.IsDir():
		return fmt.Errorf("%s is a directory, where a fit record belongs; move it away", name)
	}
	return nil
}

// stored returns the record to start from, or nil.
func (s Store) stored(f *funcs.Function) (*record.Record, error) {
	if err := s.checkPlace(f); err != nil || s.Refit {
		return nil, err
	}
	var embedded *record.Record
	if s.Dir == "" && s.Request.String() == "" {
		// A new function has none yet. A stale one's successor may be in the cache.
		if embedded, _ = s.read(record.Embedded(), f); embedded != nil && s.fresh(embedded, f) {
			return embedded, nil
		}
	}
	folder, err := s.folder()
	if err != nil {
		return embedded, nil //nolint:nilerr // saving will report it
	}
	r, err := s.read(os.DirFS(folder), f)
	switch {
	case err == nil:
		return r, nil
	case errors.Is(err, fs.ErrNotExist):
	case s.Dir != "" && !errors.Is(err, errForeign):
		// The user's own file may be worth more than a new fit of it.
		return nil, fmt.Errorf("in %s: %w; --refit replaces it", folder, err)
	default:
		s.Report.Printf("in %s: %v; fitting again", folder, err)
	}
	return embedded, nil
}

// fresh reports whether a record needs no work.
func (s Store) fresh(r *record.Record, f *funcs.Function) bool {
	d, fingerprint := f.For(s.Request.Target), proof.Fingerprint(f)
	unproved := slices.ContainsFunc(r.Kernels, func(k record.Kernel) bool { return k.Proof != fingerprint })
	return !unproved && len(r.Kernels) > 0 && len(seal.Suited(d, r)) == len(r.Kernels) && r.Hash == seal.Record(r, d, library.New(d.Target).Add(f, r))
}

func (s Store) record(ctx context.Context, f *funcs.Function) (*record.Record, error) {
	if bivariate.Of(f.Name) != nil { // its fit needs no sweep, and is too quick to keep
		return fit.Function(ctx, s.Request, f, s.Report)
	}
	stored, err := s.stored(f)
	if err != nil || stored != nil && s.fresh(stored, f) {
		return stored, err
	}
	began := time.Now()
	r, err := fit.Update(ctx, s.Request, f, stored, s.Report)
	if err != nil || r == stored {
		return r, err
	}
	verb := map[bool]string{true: "fitted", false: "brought up to date"}[stored == nil]
	s.Report.Printf("%s: %s and checked on all %d inputs in %.1fs", f.Name, verb, s.Request.Format.Patterns(), time.Since(began).Seconds())
	folder, err := s.folder()
	if err == nil {
		err = errors.Join(os.MkdirAll(folder, 0o777), output.WriteFile(filepath.Join(folder, record.FileName(f.Name)), r.Marshal()))
	}
	if err != nil && s.Dir == "" {
		s.Report.Printf("%s: the fit could not be cached: %v", f.Name, err)
		return r, nil
	}
	return r, err
}
