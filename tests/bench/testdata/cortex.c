/* Runs CALL for each two floats on its standard input, with a call of mark before and after. If PAINTS is 1, it then
   writes the most bytes of stack that a call took, as an int. */
#define _GNU_SOURCE
#include <math.h>
#include <unistd.h>

#include "oddmath.h"

__attribute__((noipa)) void mark(void) {}

static float pair[2], first, second;
volatile float sink;

int main(void)
{
    enum { words = 1024, paint = 0x5ca1ab1e };
    volatile int *top;
    static int deepest;
    __asm__ volatile("mov %0, sp" : "=r"(top));
    while (read(0, pair, sizeof pair) == sizeof pair) {
        for (int i = 1; i <= words && PAINTS; i++)
            top[-i] = paint;
        mark();
        CALL;
        mark();
        for (int i = words; i > deepest && PAINTS; i--)
            if (top[-i] != paint)
                deepest = i;
    }
    deepest *= sizeof *top;
    sink = first + second;
    return write(1, &deepest, sizeof deepest) < 0;
}
