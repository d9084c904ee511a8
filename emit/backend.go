package emit

import (
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/internal/output"
)

// Backend is one language. It prints graphs as they are, and decides nothing about them.
type Backend interface {
	// Name is the language's in flags, and that of its folder in the output. Title is its name in sentences.
	Name() string
	Title() string
	// Print returns the library's files.
	Print(job *Job) (output.Files, error)
	// Path returns what a library of the given package must have in the output.
	Path(pkg string) string
	// Driver writes the program through which emit verify calls a printed library.
	Driver(job *DriverJob) (*Driver, error)
}

// DriverJob is a printed library, and where to put the program that calls it. The harness of emit
// verify says what that program must do.
type DriverJob struct {
	// Library has the target, and no functions.
	*library.Library
	Package, Prefix string
	// Entries are the functions of one result. Those of several results are in Wholes, and an older library may lack them.
	Entries, Wholes []*funcs.Function
	// Out is the absolute path of the output. Work is an empty directory, and Program the file to build there.
	Out, Work, Program string
	// CC is the C compiler with its flags.
	CC []string
	// Block is the number of inputs to handle at once, and Mixer the multiplier of the digests.
	Block int
	Mixer uint64
}

// Driver is a program that is ready to be built.
type Driver struct {
	// Build is the command, and Dir where to run it, or "" for the user's directory.
	Build []string
	Dir   string
	// Run, for a float64 library, are the program's arguments. It is to run in Dir, and checks the corpus in Work/corpus.
	Run []string
	// Vectors is set if the library has vector kernels, and Directed if it rounds in the caller's direction.
	Vectors, Directed bool
}
