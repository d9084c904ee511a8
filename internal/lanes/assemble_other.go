//go:build !amd64 || !unix || purego

package lanes

// Assemble returns nil: there is no machine code for this platform.
func Assemble([]Instruction) Loop { return nil }
