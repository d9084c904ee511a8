/* Tries a library under the floating-point modes that a host program may have set. FUNCTIONS lists
   F(name) for each function, and PAIR_FUNCTIONS for those of two arguments. With -DBITS=16, it is a narrow library, and every input is tried. */
#define _GNU_SOURCE
#include <fenv.h>
#include <math.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

#include "oddmath.h"

#if defined(BITS)
typedef odd_float element;
#define PUBLIC(name, form) odd_##name##form
static int is_normal(element x) { return (x & 0x7fff) >> FRACTION_BITS != 0; }
#else
typedef float element;
#define PUBLIC(name, form) odd_##name##f##form
static int is_normal(element x) { return fpclassify(x) != FP_SUBNORMAL && x != 0; }
#endif

enum { N = 1 << 16 };

/* A function of two arguments is tried as one of its first. The second follows from that, and is not subnormal. */
static element partner(element x)
{
    uint32_t bits = 0;
    memcpy(&bits, &x, sizeof x);
    bits = bits * 0x9e3779b1u >> (32 - 8 * sizeof x) | 1u << (8 * sizeof x - 6);
    memcpy(&x, &bits, sizeof x);
    return x;
}

#define F(name) \
    static element name##_plain(element x) { return PUBLIC(name, )(x, partner(x)); } \
    static element name##_mode(element x, odd_mode m) { return PUBLIC(name, _mode)(x, partner(x), m); } \
    static void name##_array(element *dst, const element *src, size_t n) \
    { \
        for (size_t i = 0; i < n; i++) \
            dst[i] = partner(src[i]); \
        PUBLIC(name, _array)(dst, src, dst, n); \
    }
PAIR_FUNCTIONS
#undef F

static const struct function {
    const char *name;
    element (*plain)(element);
    element (*mode)(element, odd_mode);
    void (*array)(element *, const element *, size_t);
} functions[] = {
#define F(name) {#name, PUBLIC(name, ), PUBLIC(name, _mode), PUBLIC(name, _array)},
    FUNCTIONS
#undef F
#define F(name) {#name, name##_plain, name##_mode, name##_array},
    PAIR_FUNCTIONS
};

#if defined(__aarch64__)
/* Flush-to-zero; then also for half precision, with the alternative half format and default NaNs. */
static const uint64_t environments[] = {1 << 24, 1 << 24 | 1 << 19 | 1 << 26 | 1 << 25};
static void enter(uint64_t bits, int direction) { __asm__ volatile("msr fpcr, %0" : : "r"(bits | (uint64_t)direction)); }
static uint64_t controls(void) { uint64_t bits; __asm__ volatile("mrs %0, fpcr" : "=r"(bits)); return bits; }
#else
static const uint64_t environments[] = {0x8000, 0x0040, 0x8040}; /* FTZ, DAZ and both */
static void enter(uint64_t bits, int direction) { __builtin_ia32_ldmxcsr(0x1f80 | (unsigned)bits | (unsigned)direction << 3); }
static uint64_t controls(void) { return __builtin_ia32_stmxcsr() & ~0x3fu; }
#endif

static element xs[N], want[N], got[N];
static int faults;

static void fill(void)
{
    for (uint32_t i = 0; i < N; i++) {
#if defined(BITS)
        xs[i] = (element)i;
#else
        /* Each binade's first and last inputs, and some between. */
        const uint32_t low = i & 127, bits = i >> 7 << 23 | (low < 16 ? low : low < 32 ? 0x7fffff - (low - 16) : i * 0x9e3779b1u >> 9);
        memcpy(&xs[i], &bits, sizeof bits);
#endif
    }
}

static void compare(const struct function *f, const char *entry, uint64_t environment)
{
    for (int i = 0; i < N; i++)
        if (memcmp(&got[i], &want[i], sizeof *got) != 0 && is_normal(xs[i]) && is_normal(want[i]) && faults++ < 20)
            printf("%s: %s of input %#x differs under %#x\n", f->name, entry, i, (unsigned)environment);
}

static void flushing(const struct function *f, uint64_t environment)
{
    static const int directions[] = {FE_TONEAREST, FE_TONEAREST, FE_TOWARDZERO, FE_UPWARD, FE_DOWNWARD};
    for (int m = 0; m < 5; m++) {
        for (int i = 0; i < N; i++)
            want[i] = f->mode(xs[i], (odd_mode)m);
        enter(environment, directions[m]);
        for (int i = 0; i < N; i++)
            got[i] = f->mode(xs[i], (odd_mode)m);
        enter(0, FE_TONEAREST);
        compare(f, "_mode", environment);
#if defined(BITS)
        for (int i = 0; i < N; i++)
            want[i] = f->mode(xs[i], ODD_TO_NEAREST_EVEN);
#endif
        for (int isa = ODD_ISA_SCALAR; isa <= ODD_ISA_AVX512 && m != ODD_TO_NEAREST_AWAY; isa++) {
            if ((int)odd_limit_isa((odd_isa)isa) != isa)
                continue;
            enter(environment, directions[m]);
            const uint64_t before = controls();
            f->array(got, xs, N);
            faults += controls() != before;
            enter(0, FE_TONEAREST);
            compare(f, "_array", environment);
        }
    }
}

static sigjmp_buf trapped;
static void on_trap(int signal) { siglongjmp(trapped, signal); }

/* Whether a call traps, with every trap unmasked but that of an inexact result. */
static int traps(const struct function *f, element *src, size_t n)
{
    const int caught = sigsetjmp(trapped, 1);
    if (!caught) {
        feclearexcept(FE_ALL_EXCEPT);
        feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW | FE_UNDERFLOW);
        if (n == 1)
            got[0] = f->plain(src[0]);
        else
            f->array(got, src, n);
    }
    fesetenv(FE_DFL_ENV);
    return caught;
}

static void trapping(const struct function *f)
{
    for (int isa = ODD_ISA_SCALAR; isa <= ODD_ISA_AVX512; isa++) {
        for (int i = 0; i < N && (int)odd_limit_isa((odd_isa)isa) == isa; i += 128) {
            element src[64];
            for (int lane = 0; lane < 64; lane++)
                src[lane] = xs[i];
            if (traps(f, src, 64) && !traps(f, src, 1) && faults++ < 20)
                printf("%s: only the array traps on input %#x\n", f->name, i);
        }
    }
}

int main(void)
{
    fill();
    signal(SIGFPE, on_trap);
    for (const struct function *f = functions; f < functions + sizeof functions / sizeof *f; f++) {
        for (size_t e = 0; e < sizeof environments / sizeof *environments; e++)
            flushing(f, environments[e]);
        trapping(f);
    }
    printf("%d faults\n", faults);
    return faults != 0;
}
