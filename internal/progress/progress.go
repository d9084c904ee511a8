// Package progress shows how long work is going: a bar on a terminal, plain lines elsewhere.
package progress

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// lineInterval is the time between lines about one task, where there is no terminal.
const lineInterval = 15 * time.Second

// Reporter writes progress to a stream. A nil Reporter is silent.
type Reporter struct {
	out      io.Writer
	terminal bool
}

// New returns a reporter that writes to out.
func New(out io.Writer) *Reporter {
	file, ok := out.(*os.File)
	return &Reporter{out: out, terminal: ok && term.IsTerminal(int(file.Fd()))}
}

// Printf writes one line.
func (r *Reporter) Printf(format string, args ...any) {
	if r != nil {
		_, _ = fmt.Fprintf(r.out, format+"\n", args...) // progress is not worth failing for
	}
}

// Task is one piece of work. A nil Task is silent. Its methods are safe for concurrent use.
type Task struct {
	reporter *Reporter
	label    string
	bar      *progressbar.ProgressBar

	mutex           sync.Mutex
	done, total     int64
	start, lastLine time.Time
}

// Start begins a task of the given size.
func (r *Reporter) Start(label string, total int64) *Task {
	if r == nil {
		return nil
	}
	t := &Task{reporter: r, label: label, total: total, start: time.Now(), lastLine: time.Now()}
	if r.terminal {
		t.bar = progressbar.NewOptions64(total,
			progressbar.OptionSetWriter(r.out), progressbar.OptionSetDescription(label), progressbar.OptionSetPredictTime(true),
			progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish())
	}
	return t
}

// Add counts work as done.
func (t *Task) Add(amount int64) {
	if t == nil {
		return
	}
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.done += amount
	switch {
	case t.bar != nil:
		_ = t.bar.Add64(amount)
	case time.Since(t.lastLine) >= lineInterval && t.done > 0:
		t.lastLine = time.Now()
		left := time.Duration(float64(time.Since(t.start)) * float64(t.total-t.done) / float64(t.done))
		t.reporter.Printf("%s: %d%%, about %s left", t.label, 100*t.done/t.total, left.Round(time.Second))
	}
}

// End clears the task's bar.
func (t *Task) End() {
	if t != nil && t.bar != nil {
		_ = t.bar.Finish()
	}
}
