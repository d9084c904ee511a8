// Command oddvet reports what can give a Go program other bits on another platform, and fixes most of it.
//
//	oddvet [-fix] [-math PATH] [-math32 PATH] ./...
//	go vet -vettool="$(command -v oddvet)" ./...
//
// docs/same-bits.md is its manual.
package main

import (
	"golang.org/x/tools/go/analysis/singlechecker"

	"github.com/oddmath/oddmath/cmd/oddvet/internal/samebits"
)

func main() { singlechecker.Main(samebits.NewAnalyzer()) }
