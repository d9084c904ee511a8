// Package interrupt lets a signal end the program at once, but not while it has files to tidy.
package interrupt

import (
	"sync"
	"time"
)

var tidying sync.RWMutex

// Defer keeps Exit waiting until the function that it returns is called. The work between the two
// must watch its context, and must not call Defer again.
func Defer() (done func()) {
	tidying.RLock()
	return tidying.RUnlock
}

// Exit is for a program whose context has just been cancelled. It gives the work a moment to
// return by itself, and then calls exit, whatever that work is blocked in or computing.
func Exit(exit func()) {
	const grace = 100 * time.Millisecond
	time.Sleep(grace)
	tidying.Lock()
	defer tidying.Unlock()
	exit()
}
