package output

import (
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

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
		hidden, err := os.MkdirTemp(folder, ".emit-")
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
	for _, folder := range slices.Backward(s.made) {
		if failed {
			_ = os.Remove(folder) // it stays if someone has put a file in it
		}
	}
	return err
}

func (s *staging) String() string { return strings.Join(slices.Sorted(maps.Values(s.folders)), ", ") }
