package harness

import (
	"fmt"
	"os"

	"github.com/oddmath/oddmath/core/corpus"
	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/internal/progress"
)

// thoroughInputs is the most inputs that get every mode, direction and entry point unasked.
// Beyond it, the mode changes from block to block.
const thoroughInputs = 1 << 22

// subject is a function, and the inputs that it is to be tried on.
type subject struct {
	name      string
	format    format.Format
	arguments int
	oracle    oracle.Oracle
	grid      format.Grid

	inputs        uint64
	all, thorough bool
}

// subjects returns each function's, once its corpus has been checked.
func (cfg *Config) subjects() ([]*subject, error) {
	defer cfg.Report.Start("checking the corpus", progress.Unknown).End()
	var subjects []*subject
	for _, f := range cfg.Functions {
		s := cfg.subject(f)
		if err := cfg.checkCorpus(s); err != nil {
			return nil, err
		}
		subjects = append(subjects, s)
	}
	return subjects, nil
}

func (cfg *Config) subject(f *funcs.Function) *subject {
	target := cfg.Request.Format
	s := &subject{
		name: f.Name, format: target, grid: target.Odd(), arguments: len(f.Arguments), oracle: f.Oracle(),
		inputs: cfg.Inputs,
	}
	if s.arguments > 1 && s.inputs == 0 {
		s.inputs = thoroughInputs
	}
	if width := s.width(); width < 64 && (s.inputs == 0 || s.inputs >= 1<<width) {
		s.inputs, s.all = 1<<width, true
	}
	s.thorough = cfg.Thorough || s.inputs <= thoroughInputs
	return s
}

// odd asks the oracle.
func (s *subject) odd(x [2]uint32) float64 {
	p := oracle.Point{s.format.Value(x[0])}
	if s.arguments > 1 {
		p[1] = s.format.Value(x[1])
	}
	return s.oracle.OddAt(p, s.grid)
}

func (s *subject) width() int { return s.arguments * s.format.Width() }

// stride spreads a sample over the patterns, with unlike neighbours.
func (s *subject) stride() uint64 {
	if s.all {
		return 1
	}
	return mixer>>(64-s.width()) | 1
}

// input returns the patterns of the input with a number, as the drivers work them out.
func (s *subject) input(i uint64) [2]uint32 {
	code, mask := i*s.stride(), s.format.Patterns()-1
	if s.arguments == 1 {
		return [2]uint32{uint32(code & mask)}
	}
	first, second := uint32(code>>s.format.Width()&mask), uint32(code&mask)
	if !s.all && i%4 != 0 {
		return [2]uint32{s.format.NearOne(first), s.format.NearOne(second)}
	}
	return [2]uint32{first, second}
}

// call spells the function at an input.
func (s *subject) call(x [2]uint32) string {
	value := func(i int) float32 { return float32(s.format.Value(x[i])) }
	if s.arguments == 1 {
		return fmt.Sprintf("%s(%v), input %#x", s.name, value(0), x[0])
	}
	return fmt.Sprintf("%s(%v, %v), inputs %#x and %#x", s.name, value(0), value(1), x[0], x[1])
}

func (s *subject) extent() string {
	return fmt.Sprintf("%s %d %s", map[bool]string{true: "all", false: "a sample of"}[s.all], s.inputs,
		[]string{1: "inputs", 2: "pairs"}[s.arguments])
}

// checkCorpus compares a function's corpus with the oracle.
func (cfg *Config) checkCorpus(s *subject) error {
	name := corpus.FileName(s.name)
	c, err := corpus.Read(os.DirFS(cfg.Out), name)
	if err != nil {
		return fmt.Errorf("in %s: %w", cfg.Out, err)
	}
	if c.Function != s.name || c.Arguments != s.arguments || c.Format != s.format || c.Arith != corpus.OddType(cfg.Request.Target) {
		return fmt.Errorf("in %s: %s is a corpus of %s in %s, not of this library", cfg.Out, name, c.Function, c.Format)
	}
	for _, row := range c.Cases {
		if row != corpus.CaseAt(s.oracle, cfg.Request.Target, row.Inputs()) {
			return fmt.Errorf("in %s: %s: the results for %s are not the oracle's", cfg.Out, name, s.call(row.Inputs()))
		}
	}
	return nil
}
