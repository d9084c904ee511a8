/* Checks that the drop-in's approximations raise no flag but inexact, or invalid for a NaN result, wherever it does not
   hold the flags. Usage: quiet STRIDE
   It takes one run of patterns in STRIDE. FUNCTIONS and PAIR_FUNCTIONS list F(name) for each function. */
#include "oddmath-libm.c"

#include <fenv.h>
#include <stdio.h>
#include <stdlib.h>

enum { run = 1024, FLAGS = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW | FE_UNDERFLOW };
static long faults;
static volatile double sink;

static int is_held(uint32_t bits) { return odd_may_raise(odd_float_from(bits)); }

/* A second argument for a pattern: any float, a small whole number or half of one, or a special value. */
static uint32_t partner(uint32_t bits)
{
    static const uint32_t special[] = {0, 0x0d800000, 0x33800000, 0x3f7fffff, 0x3f800000, 0x4b800000, 0x7f7fffff, 0x7f800000};
    const uint64_t mixed = (bits + UINT64_C(1)) * UINT64_C(0x9e3779b97f4a7c15);
    const uint32_t any = (uint32_t)(mixed >> 32), sign = any & 0x80000000u;
    if (bits % 4 == 0)
        return special[any >> 20 & 7] | sign;
    if (bits % 4 == 1)
        return odd_float_bits((float)(any >> 20 & 63) / 2) | sign;
    return is_held(any) ? sign : any;
}

/* Whether an input raises a flag that its result does not call for. */
static int is_noisy(double (*approximate)(uint32_t), uint32_t x)
{
    feclearexcept(FE_ALL_EXCEPT);
    const uint64_t size = odd_double_bits(approximate(x)) << 1;
    return fetestexcept(FLAGS & ~(size > UINT64_C(0x7ff) << 53 ? FE_INVALID : 0)) != 0;
}

static void check(const char *name, double (*approximate)(uint32_t), uint32_t first, uint32_t count, uint32_t step)
{
    feclearexcept(FE_ALL_EXCEPT);
    for (uint32_t i = 0; i < count; i++)
        if (!is_held(first + i * step))
            approximate(first + i * step);
    if (fetestexcept(FLAGS) == 0)
        return;
    for (uint32_t i = 0, x = first; i < count; i++, x += step) {
        if (!is_held(x) && is_noisy(approximate, x)) {
            if (faults++ < 40)
                printf("%s raises %#x at %#x\n", name, fetestexcept(FLAGS), x);
            return;
        }
    }
}

static void sweep(const char *name, double (*approximate)(uint32_t), uint64_t stride)
{
    static const int directions[] = {FE_TONEAREST, FE_TOWARDZERO, FE_UPWARD, FE_DOWNWARD};
    check(name, approximate, 0, 512, 1 << 23); /* the powers of two and the infinities, which a stride would pass */
    for (uint64_t turn = 0; turn * stride * run < UINT64_C(1) << 32; turn++) {
        fesetround(directions[turn % 4]);
        check(name, approximate, (uint32_t)(turn * stride * run), run, 1);
    }
}

#define F(name) \
    static __attribute__((noinline)) double approximate_##name(uint32_t x) { return sink = odd_##name##_unbounded(odd_float_from(x)); }
FUNCTIONS
#undef F
#define F(name) \
    static __attribute__((noinline)) double approximate_##name(uint32_t bits) \
    { \
        const double x = odd_float_from(bits), y = odd_float_from(partner(bits)); \
        return sink = bits & 4 ? odd_##name##_approx(x, y) : odd_##name##_approx(y, x); \
    }
PAIR_FUNCTIONS
#undef F

int main(int argc, char **argv)
{
    const uint64_t stride = strtoull(argv[argc - 1], NULL, 10);
#define F(name) sweep(#name, approximate_##name, stride);
    FUNCTIONS
#undef F
#define F(name) sweep(#name, approximate_##name, stride * 16 + 1);
    PAIR_FUNCTIONS
    if (faults == 0)
        puts("0 runs raise a flag");
    return faults != 0;
}
