package output

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
)

// Apply makes the changes. Everything is first written to a staging folder, where a full disk or an
// interrupt does no harm. Then only renames are left: those ignore ctx, and are undone if one fails.
func (c *Changes) Apply(ctx context.Context) (err error) {
	if len(c.Foreign) > 0 {
		return fmt.Errorf("%s was not written by emit, so nothing was changed; move it away or choose another --out",
			filepath.Join(c.dir, c.Foreign[0]))
	}
	fresh := slices.Concat(c.Missing, c.Stale)
	if len(fresh)+len(c.Orphaned) == 0 {
		return nil
	}
	if err := os.MkdirAll(c.dir, 0o777); err != nil {
		return err
	}
	staging, err := os.MkdirTemp(c.dir, ".emit-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(staging)) }()
	staged := func(kind string, i int) string { return filepath.Join(staging, fmt.Sprint(kind, i)) }
	for i, name := range fresh {
		if err := errors.Join(os.WriteFile(staged("new", i), c.files[name], 0o666), ctx.Err()); err != nil {
			return fmt.Errorf("writing %s: %w", filepath.Join(c.dir, name), err)
		}
	}

	var moves [][2]string
	for i, name := range slices.Concat(c.Stale, c.Orphaned) {
		moves = append(moves, [2]string{filepath.Join(c.dir, name), staged("old", i)})
	}
	for i, name := range fresh {
		moves = append(moves, [2]string{staged("new", i), filepath.Join(c.dir, name)})
	}
	if err := moveAll(moves); err != nil {
		return err
	}
	for _, name := range c.Orphaned {
		// Removing a folder fails, as it should, unless it is now empty.
		for folder := path.Dir(name); folder != "." && os.Remove(filepath.Join(c.dir, folder)) == nil; {
			folder = path.Dir(folder)
		}
	}
	return nil
}

func moveAll(moves [][2]string) error {
	for i, move := range moves {
		err := os.MkdirAll(filepath.Dir(move[1]), 0o777)
		if err == nil {
			err = os.Rename(move[0], move[1])
		}
		if err != nil {
			for _, done := range slices.Backward(moves[:i]) {
				err = errors.Join(err, os.Rename(done[1], done[0]))
			}
			return err
		}
	}
	return nil
}

// WriteFile replaces one file in a single step.
func WriteFile(name string, text []byte) error {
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
