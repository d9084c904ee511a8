package output

import (
	"errors"
	"path/filepath"

	"golang.org/x/sys/windows"
)

// tryLock opens a file that nobody else may, and that the system deletes with its handle.
func tryLock(dir string) (release func(), err error) {
	name, err := windows.UTF16PtrFromString(filepath.Join(dir, ".emit.lock"))
	if err != nil {
		return nil, err
	}
	file, err := windows.CreateFile(name, windows.GENERIC_WRITE, 0, nil, windows.OPEN_ALWAYS,
		windows.FILE_FLAG_DELETE_ON_CLOSE, 0)
	if errors.Is(err, windows.ERROR_SHARING_VIOLATION) {
		return nil, errLocked
	}
	if err != nil {
		return func() {}, nil //nolint:nilerr // if the directory cannot be written, and must be, writing will say so
	}
	return func() { _ = windows.CloseHandle(file) }, nil
}
