//go:build unix && !aix

package output

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// tryLock locks the directory itself, so that no file is left to clear.
func tryLock(dir string) (release func(), err error) {
	file, err := os.OpenFile(dir, os.O_RDONLY|unix.O_DIRECTORY, 0)
	if errors.Is(err, os.ErrNotExist) { // the run that had made it has removed it
		return nil, errLocked
	}
	if err != nil {
		return nil, err
	}
	release = func() { _ = file.Close() } // nothing was written
	// Any other error is from a file system without such locks, which must not stop the work.
	busy := errors.Is(unix.Flock(int(file.Fd()), unix.LOCK_EX|unix.LOCK_NB), unix.EWOULDBLOCK)
	opened, openedErr := file.Stat()
	named, namedErr := os.Stat(dir)
	if busy || errors.Join(openedErr, namedErr) != nil || !os.SameFile(opened, named) {
		release()
		return nil, errLocked
	}
	return release, nil
}
