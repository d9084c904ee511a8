package corpus

import (
	"fmt"
	"io/fs"

	"github.com/oddmath/oddmath/internal/core/casefile"
)

// Version is the format version that this package writes and reads. Only a function of two arguments has a later one.
const Version = 1

// FileName is the path of a function's corpus within an output directory.
func FileName(function string) string { return "corpus/" + function + ".txt" }

// Marshal returns the corpus's file.
func (c *Corpus) Marshal() []byte {
	file := casefile.File{Arguments: 1, Function: c.Function, Format: c.Format, Arith: c.Arith}
	for _, one := range c.Cases {
		file.Rows = append(file.Rows, casefile.Row{Inputs: [2]uint32{one.Input}, Odd: one.Odd, Results: one.Results, Kind: one.Kind})
	}
	return file.Marshal()
}

// Read returns the corpus in a file. Its errors name the file.
func Read(files fs.FS, name string) (*Corpus, error) {
	file, err := casefile.Read(files, name)
	if err != nil {
		return nil, err
	}
	c, err := fromFile(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return c, nil
}

// Parse reads a corpus. Comments are dropped, so its cases have no Kind.
func Parse(text []byte) (*Corpus, error) {
	file, err := casefile.Parse(text)
	if err != nil {
		return nil, err
	}
	return fromFile(file)
}

func fromFile(file *casefile.File) (*Corpus, error) {
	if file.Arguments != 1 {
		return nil, fmt.Errorf("a corpus of version %d has two inputs in a case, and a Case has one", file.Arguments)
	}
	c := &Corpus{Function: file.Function, Format: file.Format, Arith: file.Arith}
	for _, row := range file.Rows {
		c.Cases = append(c.Cases, Case{Input: row.Inputs[0], Odd: row.Odd, Results: row.Results})
	}
	return c, nil
}
