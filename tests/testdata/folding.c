/* Calls with constant arguments, which a compiler that sees the whole program would like to work
   out itself, or to make only once. FUNCTIONS lists F(name) for each function. */
#include <fenv.h>
#include <stdio.h>

#include "oddmath.h"

static int faults;
static volatile float held;

#define AT(name, x) \
    { \
        fesetround(FE_DOWNWARD); \
        const float down = odd_##name##f(x); \
        fesetround(FE_UPWARD); \
        const float up = odd_##name##f(x); \
        fesetround(FE_TONEAREST); \
        held = x; \
        const float low = odd_##name##f_mode(held, ODD_TO_NEGATIVE_INF), high = odd_##name##f_mode(held, ODD_TO_POSITIVE_INF); \
        if (low == low && (down != low || up != high) && ++faults) \
            printf(#name "(" #x ") gives %a and %a\n", down, up); \
    }
#define F(name) AT(name, 3) AT(name, 0.3f) AT(name, 0x1p-60f) AT(name, -200)

__attribute__((flatten)) int main(void)
{
    FUNCTIONS
    printf("%d faults\n", faults);
    return faults != 0;
}
