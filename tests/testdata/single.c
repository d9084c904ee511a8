/* Compares the library for --arith float32, whose prefix is single_, with the default one.
   Usage: single STRIDE <PAIRS
   FUNCTIONS take one run of patterns in STRIDE to nearest, and one of those in 16 in each other mode and direction.
   PAIR_FUNCTIONS take each two floats of the standard input in all of them. */
#include <fenv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "oddmath.h"
#include "single.h"

enum { run = 1024 };
static union { float value[run]; uint32_t bits[run]; } x, y, got, want;
static unsigned long faults;

static void compare(const char *name, const char *entry, int mode, size_t n)
{
    if (memcmp(&got, &want, n * sizeof(float)) == 0)
        return;
    for (size_t i = 0; i < n; i++)
        if (got.bits[i] != want.bits[i] && faults++ < 20)
            printf("%s%s(%a, %a) in mode %d is %a, not %a\n", name, entry, x.value[i], y.value[i], mode, got.value[i], want.value[i]);
}

static const int directions[] = {FE_TONEAREST, -1, FE_TOWARDZERO, FE_UPWARD, FE_DOWNWARD};

/* The function with a mode runs in some other direction, which it must ignore. */
#define IN_EVERY_MODE(name, n, ...) \
    for (int m = 0; m < 5; m++) { \
        for (size_t i = 0; i < n; i++) \
            want.value[i] = odd_##name##f_mode(__VA_ARGS__, (odd_mode)m); \
        fesetround(directions[(m + x.bits[0] / run) % 3 + 2]); \
        for (size_t i = 0; i < n; i++) \
            got.value[i] = single_##name##f_mode(__VA_ARGS__, (single_mode)m); \
        compare(#name, "_mode", m, n); \
        if (m != ODD_TO_NEAREST_AWAY) { \
            fesetround(directions[m]); \
            for (size_t i = 0; i < n; i++) \
                got.value[i] = single_##name##f(__VA_ARGS__); \
            compare(#name, "", m, n); \
        } \
        fesetround(FE_TONEAREST); \
    }

int main(int argc, char **argv)
{
    const uint64_t stride = strtoull(argv[argc - 1], NULL, 10);
#define F(name) \
    for (uint64_t turn = 0; turn * run * stride < UINT64_C(1) << 32; turn++) { \
        for (uint32_t i = 0; i < run; i++) \
            x.bits[i] = (uint32_t)(turn * run * stride) + i; \
        odd_##name##f_array(want.value, x.value, run); \
        single_##name##f_array(got.value, x.value, run); \
        compare(#name, "_array", 0, run); \
        if (turn % 16 == turn / 16 % 16) \
            IN_EVERY_MODE(name, run, x.value[i]) \
    }
    FUNCTIONS
#undef F
    float pairs[run][2];
    for (size_t n; (n = fread(pairs, sizeof *pairs, run, stdin)) > 0;) {
        for (size_t i = 0; i < n; i++) {
            memcpy(x.value + i, pairs[i], sizeof(float));
            memcpy(y.value + i, pairs[i] + 1, sizeof(float));
        }
#define F(name) IN_EVERY_MODE(name, n, x.value[i], y.value[i])
        PAIR_FUNCTIONS
    }
    printf("%lu faults\n", faults);
    return faults != 0;
}
