// Package store finds fits: among the embedded records, in a folder of records, or by fitting.
package store

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/oddmath/oddmath/core/fit"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/core/record"
	"github.com/oddmath/oddmath/internal/output"
	"github.com/oddmath/oddmath/internal/progress"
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
	records, errs := make([]*record.Record, len(functions)), make([]error, len(functions))
	var group errgroup.Group
	if group.SetLimit(runtime.GOMAXPROCS(0)); s.slow() {
		group.SetLimit(1) // each sweep has all cores, and one progress bar
	}
	failed, stop := context.WithCancel(ctx)
	defer stop()
	for i, f := range functions {
		group.Go(func() error {
			// Functions start in order and a failure stops only later ones, so the first error is
			// the same on any number of cores.
			if errs[i] = failed.Err(); errs[i] == nil {
				if records[i], errs[i] = s.record(ctx, f); errs[i] != nil {
					stop()
				}
			}
			return nil
		})
	}
	_ = group.Wait() // errors are in errs
	for _, err := range errs {
		if err != nil && (ctx.Err() != nil || !errors.Is(err, context.Canceled)) {
			return nil, err
		}
	}
	return records, nil
}

func (s Store) slow() bool { return s.Request.Format.Width() >= fit.SlowWidth }

// folder returns where this request's records are kept.
func (s Store) folder() (string, error) {
	if s.Dir != "" {
		return s.Dir, nil
	}
	cache, err := os.UserCacheDir()
	name := strings.NewReplacer("--", "", " ", "-").Replace("fits " + s.Request.String())
	return filepath.Join(cache, "oddmath", fmt.Sprint("revision-", fit.Revision), strings.TrimSuffix(name, "-")), err
}

var errStale = errors.New("the record is stale or was changed: its hash is not that of today's description")

func (s Store) load(files fs.FS, f *funcs.Function) (*record.Record, error) {
	name := record.FileName(f.Name)
	r, err := record.Read(files, name)
	if err == nil && (r.Function != f.Name || r.Request != s.Request.String() || r.Hash != library.Hash(f.For(s.Request.Target), r)) {
		err = fmt.Errorf("%s: %w", name, errStale)
	}
	return r, err
}

func (s Store) record(ctx context.Context, f *funcs.Function) (*record.Record, error) {
	if s.Dir == "" && !s.Refit && s.Request.String() == "" {
		if r, err := s.load(record.Embedded(), f); err == nil {
			return r, nil
		}
	}
	folder, folderErr := s.folder()
	if folderErr == nil && !s.Refit {
		r, err := s.load(os.DirFS(folder), f)
		switch {
		case err == nil:
			return r, nil
		case errors.Is(err, fs.ErrNotExist):
		case s.Dir != "" && !errors.Is(err, errStale):
			// The user's own file may be worth more than a new fit of it.
			return nil, fmt.Errorf("in %s: %w; --refit replaces it", folder, err)
		default:
			s.Report.Printf("in %s: %v; fitting again", folder, err)
		}
	}

	began := time.Now()
	var sweeps *progress.Reporter
	if s.slow() {
		sweeps = s.Report
	}
	r, err := fit.Function(ctx, s.Request, f, sweeps)
	if err != nil {
		return nil, err
	}
	s.Report.Printf("%s: fitted and checked on all %d inputs in %.1fs", f.Name, s.Request.Format.Patterns(), time.Since(began).Seconds())
	if err = folderErr; err == nil {
		err = errors.Join(os.MkdirAll(folder, 0o777), output.WriteFile(filepath.Join(folder, record.FileName(f.Name)), r.Marshal()))
	}
	if err != nil && s.Dir == "" {
		s.Report.Printf("%s: the fit could not be cached: %v", f.Name, err)
		return r, nil
	}
	return r, err
}
