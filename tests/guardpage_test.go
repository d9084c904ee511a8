//go:build unix

package tests

import (
	"math/rand/v2"
	"os"
	"testing"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/oddmath/oddmath/tests/internal/emitted"
)

// fenced returns a page of floats with an unmapped page on each side.
func fenced(t *testing.T) []float32 {
	page := os.Getpagesize()
	memory, err := unix.Mmap(-1, 0, 3*page, unix.PROT_NONE, unix.MAP_ANON|unix.MAP_PRIVATE)
	must(t, err)
	t.Cleanup(func() { must(t, unix.Munmap(memory)) })
	must(t, unix.Mprotect(memory[page:2*page], unix.PROT_READ|unix.PROT_WRITE))
	return unsafe.Slice((*float32)(unsafe.Pointer(&memory[page])), page/4)
}

func TestSlicesStayWithinTheirPages(t *testing.T) {
	random, src, dst, second := rand.New(rand.NewPCG(5, 6)), fenced(t), fenced(t), fenced(t)
	eachISA(func() {
		for n := range 131 {
			checkSincosInPlaces(t, random, dst[len(dst)-n:], second[len(second)-n:], src[len(src)-n:])
		}
		for name := range emitted.Functions {
			for n := range 131 {
				for _, start := range []int{0, len(src) - n} {
					mixedInputs(random, src[start:start+n])
					checkSlice(t, name, dst[start:start+n], src[start:start+n])
					checkSlice(t, name, src[start:start+n], src[start:start+n])
				}
			}
		}
	})
}
