package output

import (
	"errors"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

const stagingPrefix = ".emit-"

// staging is a hidden folder inside each one that changes. Any of those may be a link to another
// file system, which a rename cannot cross.
type staging struct {
	folders map[string]string
	made    []string // the folders that did not exist, outermost first
}

// beside returns where a file's "old" or "new" contents wait.
func (s *staging) beside(file, age string) (string, error) {
	folder := filepath.Dir(file)
	if s.folders[folder] == "" {
		if err := s.ensure(folder); err != nil {
			return "", err
		}
		hidden, err := os.MkdirTemp(folder, stagingPrefix)
		if err != nil {
			return "", err
		}
		s.folders[folder] = hidden
	}
	return filepath.Join(s.folders[folder], filepath.Base(file)+"."+age), nil
}

func (s *staging) ensure(folder string) error {
	_, err := os.Stat(folder)
	if !errors.Is(err, fs.ErrNotExist) || filepath.Dir(folder) == folder {
		return err
	}
	if err := s.ensure(filepath.Dir(folder)); err != nil {
		return err
	}
	if err = os.Mkdir(folder, 0o777); errors.Is(err, fs.ErrExist) { // another run made it, or it is a broken link
		_, err = os.Stat(folder)
	} else if err == nil {
		s.made = append(s.made, folder)
	}
	return err
}

// remove takes away the hidden folders and, if the change has failed, those that were made for it.
func (s *staging) remove(failed bool) (err error) {
	for _, hidden := range s.folders {
		err = errors.Join(err, os.RemoveAll(hidden))
	}
	if failed {
		s.unmake()
	}
	return err
}

func (s *staging) unmake() {
	for _, folder := range slices.Backward(s.made) {
		_ = os.Remove(folder) // it stays if it holds a file
	}
}

// ClearLitter removes the hidden folders that a killed run has left. It returns those that hold
// other than new files, since an old file there may be the only one. The directory must be locked.
func (c *Changes) ClearLitter() (kept []string, err error) {
	for _, name := range c.litter {
		hidden := filepath.Join(c.dir, name)
		entries, readErr := os.ReadDir(hidden)
		if readErr != nil || slices.ContainsFunc(entries, func(e fs.DirEntry) bool {
			return filepath.Ext(e.Name()) != ".new"
		}) {
			kept = append(kept, hidden)
			continue
		}
		err = errors.Join(err, os.RemoveAll(hidden))
		removeEmpty(c.dir, path.Dir(name))
	}
	return kept, err
}

func (s *staging) String() string { return strings.Join(slices.Sorted(maps.Values(s.folders)), ", ") }
