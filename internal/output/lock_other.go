//go:build (!unix || aix) && !windows

package output

// tryLock does nothing on a system that has no lock that ends with its process.
func tryLock(string) (release func(), err error) { return func() {}, nil }
