package output

import (
	"context"
	"errors"
	"time"
)

var errLocked = errors.New("another run holds the directory")

// Lock keeps other runs out of a directory, which it makes if need be. If another has the directory, it
// calls waiting once, and waits. The system ends the lock of a run that dies. unlock removes the
// directories that were made, if they are still empty.
func Lock(ctx context.Context, dir string, waiting func()) (unlock func(), err error) {
	const pause = 50 * time.Millisecond
	s := &staging{}
	for told := false; ; {
		release, err := func() {}, s.ensure(dir)
		if err == nil {
			release, err = tryLock(dir)
		}
		if err == nil {
			return func() { s.unmake(); release() }, nil
		}
		if !errors.Is(err, errLocked) {
			s.unmake()
			return nil, err
		}
		if !told {
			told = true
			waiting()
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(pause):
		}
	}
}
