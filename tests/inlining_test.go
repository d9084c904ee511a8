package tests

import "testing"

// Profile-guided optimisation inlines functions as large as ours. A product in the caller could then be fused into a kernel.
func TestAProductIsRoundedBeforeAnInlinedCall(t *testing.T) {
	needsTools(t)
	t.Parallel()
	dir := t.TempDir()
	write(t, dir, map[string]string{"go.mod": "module user\n\ngo 1.22\n", "main.go": `package main

import (
	"fmt"
	"os"
	"runtime/pprof"
	"strconv"

	"user/oddmath64"
)

var factor = 0.3

func main() {
	file, _ := os.Create("cpu.pprof")
	pprof.StartCPUProfile(file)
	defer pprof.StopCPUProfile()
	differ := 0
	calls, _ := strconv.Atoi(os.Args[1])
	for i := range calls {
		x := float64(i%1000) + 0.1
		if oddmath64.Log1p(x*factor) != oddmath64.Log1p(float64(x*factor)) {
			differ++
		}
	}
	fmt.Println(differ, "differ")
}
`})
	contains(t, sh(t, dir, `cp -r "$OUT/float64/go/oddmath64" .; go run . 5000000 >/dev/null
		GOARCH=arm64 go build -pgo cpu.pprof -gcflags=-m 2>&1; mkdir run; cd run; qemu-aarch64 ../user 5000`),
		"inlining call to oddmath64.Log1p\n", "\n0 differ")
}
