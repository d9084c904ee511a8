// Package progress shows how long work is going: a bar on a terminal, plain lines elsewhere.
package progress

import (
	"fmt"
	"io"
	"os"
	"slices"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// The longest silence while a task is under way, on a terminal and elsewhere.
const (
	barInterval  = 200 * time.Millisecond
	lineInterval = 2 * time.Second
)

// Reporter writes progress to a stream. A timer does the writing, so a task is heard from even while
// it counts nothing. A nil Reporter is silent.
type Reporter struct {
	out      io.Writer
	terminal bool
	interval time.Duration

	mutex     sync.Mutex
	tasks     []*Task // under way; the newest is the one shown
	shown     *Task   // the one whose bar is on the terminal
	lastWrite time.Time
	timer     *time.Timer // nil while there is no task
}

// New returns a reporter that writes to out.
func New(out io.Writer) *Reporter {
	if IsTerminal(out) {
		return &Reporter{out: out, terminal: true, interval: barInterval, lastWrite: time.Now()}
	}
	return &Reporter{out: out, interval: lineInterval, lastWrite: time.Now()}
}

// IsTerminal reports whether a reader or a writer is a terminal.
func IsTerminal(stream any) bool {
	file, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// Printf writes one line.
func (r *Reporter) Printf(format string, args ...any) {
	if r != nil {
		r.mutex.Lock()
		defer r.mutex.Unlock()
		r.println(fmt.Sprintf(format, args...))
	}
}

func (r *Reporter) println(line string) {
	r.clear()
	_, _ = fmt.Fprintln(r.out, line) // progress is not worth failing for
	r.lastWrite = time.Now()
}

func (r *Reporter) clear() {
	if r.shown != nil {
		_ = r.shown.bar.Clear()
		r.shown = nil
	}
}

// wait sets the timer for the end of the silence that is allowed.
func (r *Reporter) wait() {
	if r.timer == nil && len(r.tasks) > 0 {
		r.timer = time.AfterFunc(r.interval-time.Since(r.lastWrite), r.speak)
	}
}

func (r *Reporter) speak() {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.timer = nil; len(r.tasks) > 0 && time.Since(r.lastWrite) >= r.interval {
		if t := r.tasks[len(r.tasks)-1]; r.terminal {
			r.draw(t)
		} else {
			r.println(t.line())
		}
	}
	r.wait()
}

func (r *Reporter) draw(t *Task) {
	if r.shown != t {
		r.clear()
	}
	if t.bar == nil {
		t.bar = progressbar.NewOptions64(t.total, progressbar.OptionSetWriter(r.out),
			progressbar.OptionSetDescription(t.label),
			progressbar.OptionSetPredictTime(true), progressbar.OptionSetSpinnerChangeInterval(0),
			progressbar.OptionClearOnFinish())
	}
	_ = t.bar.Set64(t.done)
	_ = t.bar.RenderBlank() // Set64 draws nothing until the share done has changed
	r.shown, r.lastWrite = t, time.Now()
}

// Task is one piece of work. A nil Task is silent. Its methods are safe for concurrent use.
type Task struct {
	reporter    *Reporter
	label       string
	start       time.Time
	done, total int64
	bar         *progressbar.ProgressBar
}

// Unknown is the size of a task that cannot count its work.
const Unknown = -1

// Start begins a task of the given size.
func (r *Reporter) Start(label string, total int64) *Task {
	if r == nil {
		return nil
	}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	t := &Task{reporter: r, label: label, total: total, start: time.Now()}
	r.tasks = append(r.tasks, t)
	r.wait()
	return t
}

func (t *Task) line() string {
	spent := time.Since(t.start)
	if spent < time.Second {
		return t.label
	}
	if t.done == 0 || t.total <= 0 {
		return fmt.Sprintf("%s: %s so far", t.label, spent.Round(time.Second))
	}
	left := time.Duration(float64(spent) * float64(t.total-t.done) / float64(t.done))
	return fmt.Sprintf("%s: %d%%, about %s left", t.label, 100*t.done/t.total, left.Round(time.Second))
}

// Add counts work as done.
func (t *Task) Add(amount int64) {
	if t != nil {
		t.reporter.mutex.Lock()
		defer t.reporter.mutex.Unlock()
		t.done += amount
	}
}

// End clears the task's bar. Nothing more is written of it.
func (t *Task) End() {
	if t == nil {
		return
	}
	r := t.reporter
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.tasks = slices.DeleteFunc(r.tasks, func(other *Task) bool { return other == t }); r.shown == t {
		r.clear()
	}
}
