package progress

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestATaskIsNeverSilentForLong(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out strings.Builder
		r := New(&out)
		r.Start("quick", Unknown).End()
		compiling := r.Start("compiling", Unknown)
		time.Sleep(5 * time.Second)
		sweep := r.Start("sweep", 100)
		sweep.Add(25)
		time.Sleep(2 * time.Second)
		sweep.End()
		r.Printf("a result")
		time.Sleep(2500 * time.Millisecond)
		compiling.End()
		time.Sleep(time.Minute)
		r.Printf("the end")
		const want = "compiling: 2s so far\ncompiling: 4s so far\nsweep: 25%, about 3s left\na result\ncompiling: " +
			"9s so far\nthe end\n"
		if out.String() != want {
			t.Errorf("got:\n%swant:\n%s", &out, want)
		}
	})
}
