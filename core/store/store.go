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
	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/exhaustive"
	"github.com/oddmath/oddmath/core/internal/proof"
	"github.com/oddmath/oddmath/core/internal/seal"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/core/record"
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
	// the requests that have some, and the user's cache directory all others.
	Dir string
	// LeaveOut gives a function that cannot meet the request a notice and no record, in place of an error.
	LeaveOut bool
	Report   *progress.Reporter
}

// Records returns a record for each function. Each new fit is stored as soon as it is made.
func (s Store) Records(ctx context.Context, functions []*funcs.Function) ([]*record.Record, error) {
	single := slices.DeleteFunc(slices.Clone(functions), func(f *funcs.Function) bool { return f.Parts != nil })
	for _, f := range functions {
		for _, part := range f.Parts {
			if !slices.Contains(single, part) {
				single = append(single, part)
			}
		}
	}
	found, err := s.singleRecords(ctx, single)
	if err != nil {
		return nil, err
	}
	records := make([]*record.Record, len(functions))
	for i, f := range functions {
		records[i] = found[f]
		if f.Parts == nil {
			continue
		}
		if records[i], err = s.combinedRecord(ctx, f, found); err != nil {
			return nil, err
		}
	}
	return records, nil
}

// singleRecords takes functions of one result each.
func (s Store) singleRecords(ctx context.Context, functions []*funcs.Function) (map[*funcs.Function]*record.Record, error) {
	records := make([]*record.Record, len(functions))
	failed, stop := context.WithCancel(ctx)
	defer stop()
	leftOut := func(err error) bool { return s.LeaveOut && errors.Is(err, fit.ErrUnmet) }
	sweepsLong := s.Request.Format.Width() >= fit.SlowWidth && s.Request.Format != format.Float64
	// Functions start in order and a failure stops only later ones, so the first error is the same on any number of cores.
	errs := workers.Each(len(functions), sweepsLong, func(i int) (err error) {
		if err = failed.Err(); err == nil {
			records[i], err = s.record(ctx, functions[i])
		}
		if err != nil && !leftOut(err) {
			stop()
		}
		return err
	})
	found := map[*funcs.Function]*record.Record{}
	for i, err := range errs {
		var unmet adviser
		switch {
		case err == nil:
			found[functions[i]] = records[i]
		case leftOut(err):
			s.Report.Printf("%s is left out: %v", functions[i].Name, err)
		case errors.As(err, &unmet) && len(functions) > 1:
			return nil, unmet.Advise(ctx, functions, s.Report)
		case ctx.Err() != nil || !errors.Is(err, context.Canceled):
			return nil, err
		}
	}
	return found, nil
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

var (
	errForeign   = errors.New("the record is of another function or request")
	errRedefined = errors.New("the record is of another definition")
)

func (s Store) read(files fs.FS, f *funcs.Function) (*record.Record, error) {
	name := record.FileName(f.Name)
	r, err := record.Read(files, name)
	if err == nil && (r.Function != f.Name || r.Request != s.Request.String()) {
		return nil, fmt.Errorf("%s: %w", name, errForeign)
	}
	if err == nil && f.Definition != "" && r.Definition != f.For(s.Request.Target).Defined().Body.String() {
		return nil, fmt.Errorf("%s: %w", name, errRedefined)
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

// stored returns the record to start from, or nil, and whether it is fresh.
func (s Store) stored(f *funcs.Function, fresh func(*record.Record) bool) (*record.Record, bool, error) {
	if err := s.checkPlace(f); err != nil || s.Refit {
		return nil, false, err
	}
	var embedded *record.Record
	if committed := record.EmbeddedFor(s.Request.String()); s.Dir == "" && committed != nil {
		// A new function has none yet. A stale one's successor may be in the cache.
		if embedded, _ = s.read(committed, f); embedded != nil && fresh(embedded) {
			return embedded, true, nil
		}
	}
	folder, err := s.folder()
	if err != nil {
		return embedded, false, nil //nolint:nilerr // saving will report it
	}
	r, err := s.read(os.DirFS(folder), f)
	switch {
	case err == nil:
		return r, fresh(r), nil
	case errors.Is(err, fs.ErrNotExist):
	case s.Dir != "" && !errors.Is(err, errForeign) && !errors.Is(err, errRedefined):
		// The user's own file may be worth more than a new fit of it.
		return nil, false, fmt.Errorf("in %s: %w; --refit replaces it", folder, err)
	default:
		s.Report.Printf("in %s: %v; fitting again", folder, err)
	}
	return embedded, false, nil
}

// fresh reports whether the record of a function of one result needs no work.
func (s Store) fresh(r *record.Record, f *funcs.Function) bool {
	d := f.For(s.Request.Target)
	if s.Request.IsFullWidth() {
		return exhaustive.IsFresh(d, r)
	}
	suited := seal.Suited(d, r)
	if len(suited) == 0 || len(suited) != len(r.Kernels) {
		return false
	}
	assembled := library.New(d.Target).Add(f, r)
	unproved := func(v funcs.Variant) bool { return r.Kernel(v).Proof != proof.Fingerprint(assembled, v) }
	return !slices.ContainsFunc(suited, unproved) && r.Hash == seal.Record(r, d, assembled)
}

func (s Store) record(ctx context.Context, f *funcs.Function) (*record.Record, error) {
	isQuick := f.Certifier() == funcs.ByBound
	if s.Request.IsFullWidth() {
		isQuick = s.Request.Format == format.Float64 || f.Parts != nil || !f.Serves(s.Request.Target)
	}
	if isQuick { // its fit needs no sweep, and is not worth keeping
		return fit.Function(ctx, s.Request, f, s.Report)
	}
	return s.upToDate(f, func(r *record.Record) bool {
		return s.fresh(r, f)
	}, func(stored *record.Record) (*record.Record, error) {
		return fit.Update(ctx, s.Request, f, stored, s.Report)
	})
}

// combinedRecord returns nil if a part has been left out.
func (s Store) combinedRecord(ctx context.Context, f *funcs.Function,
	found map[*funcs.Function]*record.Record) (*record.Record, error) {
	var parts []*record.Record
	for _, part := range f.Parts {
		if found[part] == nil {
			s.Report.Printf("%s is left out, as %s is", f.Name, part.Name)
			return nil, nil
		}
		parts = append(parts, found[part])
	}
	if s.Request.IsFullWidth() { // merging changes no value, so the bounds of the parts hold
		return s.record(ctx, f)
	}
	_, _, hash := proof.Combined(s.Request.Target, f, parts)
	return s.upToDate(f, func(r *record.Record) bool {
		return r.Hash == hash
	}, func(stored *record.Record) (*record.Record, error) {
		return fit.Combine(ctx, s.Request, f, parts, stored, s.Report)
	})
}

// upToDate returns the stored record if it is fresh. Otherwise it has that updated, and stores the result.
func (s Store) upToDate(f *funcs.Function, fresh func(*record.Record) bool,
	update func(*record.Record) (*record.Record, error)) (*record.Record, error) {
	stored, isFresh, err := s.stored(f, fresh)
	if err != nil || isFresh {
		return stored, err
	}
	began := time.Now()
	r, err := update(stored)
	if err != nil || r == stored {
		return r, err
	}
	verb := "brought up to date"
	if stored == nil {
		verb = map[bool]string{true: "fitted", false: "combined"}[f.Parts == nil]
	}
	check := fmt.Sprintf("checked on all %d inputs", s.Request.Format.Patterns())
	if f.Binary != nil {
		check = "bounded"
	}
	s.Report.Printf("%s: %s and %s in %.1fs", f.Name, verb, check, time.Since(began).Seconds())
	folder, err := s.folder()
	if err == nil {
		err = errors.Join(os.MkdirAll(folder, 0o777),
			output.WriteFile(filepath.Join(folder, record.FileName(f.Name)), r.Marshal()))
	}
	if err != nil && s.Dir == "" {
		s.Report.Printf("%s: the fit could not be cached: %v", f.Name, err)
		return r, nil
	}
	return r, err
}
