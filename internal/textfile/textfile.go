// Package textfile reads the project's text files as editors and checkouts may have left them.
package textfile

import (
	"fmt"
	"io"
	"io/fs"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// MaxBytes is far above any file that the project writes.
const MaxBytes = 8 << 20

// Read returns a file's text as UTF-8, without a byte-order mark.
func Read(files fs.FS, name string) ([]byte, error) {
	if info, err := fs.Stat(files, name); err == nil && !info.Mode().IsRegular() { // opening a FIFO would block
		return nil, fmt.Errorf("%s is not a regular file", name)
	}
	file, err := files.Open(name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // nothing was written
	text, err := io.ReadAll(io.LimitReader(transform.NewReader(file, unicode.BOMOverride(transform.Nop)), MaxBytes+1))
	if len(text) > MaxBytes {
		return nil, fmt.Errorf("%s: larger than %d MiB, so not a file that emit wrote", name, MaxBytes>>20)
	}
	return text, err
}

// Parsed returns what a parser makes of a file. Its errors name the file.
func Parsed[T any](files fs.FS, name string, parse func([]byte) (*T, error)) (*T, error) {
	text, err := Read(files, name)
	if err != nil {
		return nil, err
	}
	parsed, err := parse(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return parsed, nil
}
