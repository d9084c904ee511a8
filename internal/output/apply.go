package output

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"time"

	"github.com/oddmath/oddmath/internal/interrupt"
)

// Apply makes the changes. Everything is first written to staging folders, where a full disk or an
// interrupt does no harm. Then only renames are left: those ignore ctx, and are undone if one fails.
func (c *Changes) Apply(ctx context.Context) (err error) {
	if len(c.Foreign) > 0 {
		return fmt.Errorf("%s was not written by emit, so nothing was changed; move it away or choose another --out",
			filepath.Join(c.dir, c.Foreign[0]))
	}
	defer interrupt.Defer()()
	s := &staging{folders: map[string]string{}}
	defer func() {
		if errors.Is(err, errNotUndone) { // some old files exist only there
			err = fmt.Errorf("%w\neach old file that is not in its place is kept, as NAME.old, in %s", err, s)
			return
		}
		err = errors.Join(err, s.remove(err != nil))
		for _, name := range c.Orphaned {
			removeEmpty(c.dir, path.Dir(name))
		}
	}()
	var moves []move
	for _, name := range slices.Concat(c.Stale, c.Orphaned) {
		file := filepath.Join(c.dir, name)
		staged, err := s.beside(file, "old")
		if err != nil {
			return err
		}
		moves = append(moves, move{file, staged})
	}
	for _, name := range slices.Concat(c.Missing, c.Stale) {
		file := filepath.Join(c.dir, name)
		staged, err := s.beside(file, "new")
		if err == nil {
			err = os.WriteFile(staged, c.files[name], 0o666)
		}
		if err := errors.Join(err, ctx.Err()); err != nil {
			return fmt.Errorf("writing %s: %w", file, err)
		}
		moves = append(moves, move{staged, file})
	}
	return moveAll(moves)
}

// removeEmpty removes a folder of dir and its parents, for as long as they are empty. A link stays.
func removeEmpty(dir, folder string) {
	for ; folder != "."; folder = path.Dir(folder) {
		if info, err := os.Lstat(filepath.Join(dir, folder)); err != nil || !info.IsDir() ||
			os.Remove(filepath.Join(dir, folder)) != nil {
			return
		}
	}
}

type move struct{ from, to string }

var (
	errNotUndone = errors.New("and the changes could not all be undone")
	rename       = os.Rename // tests make it fail
)

func moveAll(moves []move) error {
	for i, m := range moves {
		err := rename(m.from, m.to)
		if err == nil {
			continue
		}
		var undoErr error
		for _, done := range slices.Backward(moves[:i]) {
			undoErr = errors.Join(undoErr, rename(done.to, done.from))
		}
		if undoErr != nil {
			return fmt.Errorf("%w, %w:\n%w", err, errNotUndone, undoErr)
		}
		return err
	}
	return nil
}

// WriteFile replaces one file in a single step.
func WriteFile(name string, text []byte) error {
	defer interrupt.Defer()()
	clearTemporaries(name)
	temporary := fmt.Sprintf("%s.%d.tmp", name, os.Getpid())
	err := os.WriteFile(temporary, text, 0o666)
	if err == nil {
		err = os.Rename(temporary, name)
	}
	if err != nil {
		_ = os.Remove(temporary) // it may not exist
		return fmt.Errorf("writing %s: %w", name, errors.Unwrap(err))
	}
	return nil
}

// clearTemporaries removes what a run that was killed in WriteFile has left. A recent file may be a live run's.
func clearTemporaries(name string) {
	temporary := regexp.MustCompile("^" + regexp.QuoteMeta(filepath.Base(name)) + `\.\d+\.tmp$`)
	entries, _ := os.ReadDir(filepath.Dir(name)) // writing will report a bad folder
	for _, entry := range entries {
		if !temporary.MatchString(entry.Name()) {
			continue
		}
		if info, err := entry.Info(); err == nil && time.Since(info.ModTime()) > time.Minute {
			_ = os.Remove(filepath.Join(filepath.Dir(name), entry.Name())) // it does no harm if it stays
		}
	}
}
