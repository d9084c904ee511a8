/* Compares loops that gcc has vectorised with the scalar functions. Usage: vectorised STRIDE
   It takes one run of 32-bit patterns in STRIDE. A double has such a pattern in its top half.
   FUNCTIONS and PAIR_FUNCTIONS list the functions, and NAME spells one. */
#include <fenv.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#if defined(DOUBLE)
typedef double real;
typedef uint64_t word;
#define EXPONENT (UINT64_C(0x7ff) << 52)
#else
typedef float real;
typedef uint32_t word;
#define EXPONENT (UINT32_C(0xff) << 23)
#endif

#if defined(HEADER)
#include HEADER
#else /* as glibc's <math.h> declares those that it has */
#define F(f) __attribute__((simd("notinbranch"), const, nothrow)) real NAME(f)(real);
FUNCTIONS
#undef F
#define F(f) __attribute__((simd("notinbranch"), const, nothrow)) real NAME(f)(real, real);
PAIR_FUNCTIONS
#undef F
#endif

enum { run = 1024 };
static union { real value[run]; word bits[run]; } x, y, got, want;

#define LOOPS(f, parameters, arguments) \
    __attribute__((noipa)) static void f##_loop(void) \
    { \
        for (int i = 0; i < run; i++) \
            got.value[i] = NAME(f) arguments; \
    } \
    __attribute__((noipa)) static void f##_each(void) \
    { \
        real (*volatile scalar) parameters = NAME(f); \
        for (int i = 0; i < run; i++) \
            want.value[i] = scalar arguments; \
    }
#define F(f) LOOPS(f, (real), (x.value[i]))
FUNCTIONS
#undef F
#define F(f) LOOPS(f, (real, real), (x.value[i], y.value[i]))
PAIR_FUNCTIONS
#undef F

#if defined(SINCOS)
__attribute__((simd("notinbranch"), nothrow)) void NAME(sincos)(real, real *, real *);

/* Each lane keeps one result, and the lanes take turns. */
__attribute__((noipa)) static void sincos_loop(void)
{
    static real other[run], *sines[run], *cosines[run];
    for (int i = 0; i < run; i++) {
        sines[i] = i % 3 ? got.value + i : other + i;
        cosines[i] = i % 3 ? other + i : got.value + i;
    }
#pragma omp simd
    for (int i = 0; i < run; i++)
        NAME(sincos)(x.value[i], sines[i], cosines[i]);
}

__attribute__((noipa)) static void sincos_each(void)
{
    void (*volatile scalar)(real, real *, real *) = NAME(sincos);
    real other;
    for (int i = 0; i < run; i++)
        scalar(x.value[i], i % 3 ? want.value + i : &other, i % 3 ? &other : want.value + i);
}
#endif

static int is_subnormal(word bits) { return (bits & EXPONENT) == 0 && (word)(bits << 1) != 0; }

static word random_word(void)
{
    static uint64_t state = 1;
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (word)(state ^ state >> 32);
}

static long faults;

/* The loop runs as the program started, which after -Ofast is with flush-to-zero on. */
static void check(const char *name, void (*loop)(void), void (*each)(void), uint64_t stride)
{
    fenv_t start;
    fegetenv(&start);
    for (uint64_t turn = 0; turn * run * stride < UINT64_C(1) << 32; turn++) {
        for (int i = 0; i < run; i++) { /* neighbours in the upper half; in the lower, lanes of every kind side by side */
            const uint32_t pattern = (uint32_t)(turn * run * stride) + i;
            x.bits[i] = (word)(stride > 1 && i < run / 2 ? pattern * 0x9e3779b1u : pattern) << (8 * sizeof(word) - 32);
            x.bits[i] |= sizeof(word) > 4 ? (uint32_t)random_word() : 0;
            y.bits[i] = random_word();
            if (i % 8 != 0)
                y.value[i] = (real)(int16_t)random_word() / 4096;
            if (stride > 1 && turn % 2 != 0)
                x.value[i] = (real)(int32_t)random_word() * (turn % 4 == 1 ? 0x1p-31f : 0x1p-26f);
        }
#if defined(HEADER) /* with which the program promises the default direction */
        const int direction = FE_TONEAREST;
#else
        const int direction = stride > 1 && turn % 5 == 4 ? (int[]){FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO}[turn % 3] : FE_TONEAREST;
#endif
        fesetenv(FE_DFL_ENV);
        fesetround(direction);
        each();
        fesetenv(&start);
        fesetround(direction);
        loop();
        for (int i = 0; i < run; i++) {
#if defined(__FAST_MATH__)
            if (is_subnormal(x.bits[i]) || is_subnormal(y.bits[i]) || is_subnormal(want.bits[i]))
                continue;
#endif
            if (got.bits[i] != want.bits[i] && faults++ < 10)
                printf("%s(%#llx, %#llx) is %#llx, not %#llx\n", name, (unsigned long long)x.bits[i], (unsigned long long)y.bits[i],
                       (unsigned long long)got.bits[i], (unsigned long long)want.bits[i]);
        }
    }
    fesetenv(&start);
}

int main(int argc, char **argv)
{
#define F(f) check(#f, f##_loop, f##_each, strtoull(argv[argc - 1], NULL, 10));
    FUNCTIONS PAIR_FUNCTIONS
#if defined(SINCOS)
    F(sincos)
#endif
    printf("%ld faults\n", faults);
    return faults != 0;
}
