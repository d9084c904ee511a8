/* Tries the float64 library where its corpus does not: with constant arguments, flush-to-zero, and arrays of every length. */
#include <fenv.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#if defined(__SSE2__)
#include <xmmintrin.h>
#endif

#include "oddmath64.h"

static unsigned long faults;

static void expect(const char *what, double x, double got, double want)
{
    if (memcmp(&got, &want, sizeof got) != 0 && faults++ < 20)
        printf("%s at %a: got %a, want %a\n", what, x, got, want);
}

/* The NAN of some compilers has the sign bit. */
static double quiet_nan(void)
{
    const uint64_t bits = UINT64_C(0x7ff8) << 48;
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static void flush_to_zero(int on)
{
#if defined(__SSE2__)
    _mm_setcsr((_mm_getcsr() & ~0x8040u) | (on ? 0x8040u : 0));
#elif defined(__aarch64__)
    __asm__ volatile("msr fpcr, %0" : : "r"((uint64_t)on << 24) : "memory");
#endif
}

enum { LONGEST = 70, SAMPLE = 20000 };

/* Spreads numbers over all normal sizes, and puts half of them near 1. */
static double number(uint64_t i)
{
    const uint64_t mixed = (i + 1) * UINT64_C(0x9e3779b97f4a7c15), field = i % 2 ? 1 + (mixed >> 7) % 2046 : 1015 + (mixed >> 7) % 18;
    const uint64_t bits = (mixed & ~(UINT64_C(0x7ff) << 52)) | field << 52;
    double x;
    memcpy(&x, &bits, sizeof x);
    return x;
}

/* CALL and its kin take a function of either number of arguments. */
#define CHECK(name, CALL, IN_MODE, ON_ARRAY) \
    static void check_##name(void) \
    { \
        fesetround(FE_UPWARD); \
        expect(#name " of a constant, upward", 0.7, CALL(name, 0.7, 1.3), IN_MODE(name, 0.7, 1.3, ODD64_TO_POSITIVE_INF)); \
        fesetround(FE_DOWNWARD); \
        expect(#name " of a constant, downward", 0.7, CALL(name, 0.7, 1.3), IN_MODE(name, 0.7, 1.3, ODD64_TO_NEGATIVE_INF)); \
        fesetround(FE_TONEAREST); \
        expect(#name " in a bad mode", 1, IN_MODE(name, 1, 1, (odd64_mode)5), quiet_nan()); \
        for (uint64_t i = 0; i < SAMPLE; i++) { \
            const double x = number(i), y = number(i + SAMPLE + i / 2 % 2), want = CALL(name, x, y); \
            flush_to_zero(1); \
            const double got = CALL(name, x, y); \
            flush_to_zero(0); \
            if (isnormal(want)) \
                expect(#name " with flush-to-zero", x, got, want); \
        } \
        for (int isa = 0; isa <= ODD64_ISA_AVX512; isa++) { \
            for (size_t n = 0; n < LONGEST && (int)odd64_limit_isa((odd64_isa)isa) == isa; n++) { \
                double x[LONGEST + 4], y[LONGEST + 4], dst[LONGEST + 4]; \
                const size_t start = n % 4; \
                for (size_t i = 0; i < LONGEST + 4; i++) \
                    x[i] = number(n * 100 + i), y[i] = number(n * 100 + i + 2), dst[i] = -7; \
                ON_ARRAY(name, dst + start, x + start, y + start, n); \
                for (size_t i = 0; i < LONGEST + 4; i++) \
                    expect(#name " of an array", x[i], dst[i], i - start < n ? CALL(name, x[i], y[i]) : -7); \
            } \
        } \
    }

#define UNARY(name, x, y) ((void)(y), odd64_##name(x))
#define UNARY_IN_MODE(name, x, y, m) odd64_##name##_mode(x, m)
#define UNARY_ARRAY(name, dst, x, y, n) odd64_##name##_array(dst, x, n)
#define F(name) CHECK(name, UNARY, UNARY_IN_MODE, UNARY_ARRAY)
FUNCTIONS
#undef F

#define BINARY(name, x, y) odd64_##name(x, y)
#define BINARY_IN_MODE(name, x, y, m) odd64_##name##_mode(x, y, m)
#define BINARY_ARRAY(name, dst, x, y, n) odd64_##name##_array(dst, x, y, n)
#define F(name) CHECK(name, BINARY, BINARY_IN_MODE, BINARY_ARRAY)
PAIR_FUNCTIONS
#undef F

int main(void)
{
#define F(name) check_##name();
    FUNCTIONS
    PAIR_FUNCTIONS
    printf("%lu faults\n", faults);
    return faults != 0;
}
