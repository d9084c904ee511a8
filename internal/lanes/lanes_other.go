//go:build !amd64 || purego

package lanes

// Accelerated returns nil: there is no assembly for this platform.
func Accelerated(string) []Op { return nil }

func spreadAll(r *Register) (some, every uint64) { return spreadPortable(r) }
