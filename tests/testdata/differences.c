/* Runs the drop-in library, whose path is the argument, and the system's libm on special inputs in four directions.
   It prints a line for each difference, other than in the last bits of a normal or subnormal number. FUNCTIONS and
   PAIR_FUNCTIONS list F(name) for each. */
#include <dlfcn.h>
#include <errno.h>
#include <fenv.h>
#include <math.h>
#include <stdio.h>

#include "width.h"

struct outcome { number y; int flags, error; };

static struct outcome call(void *function, int arguments, number a, number b, int direction)
{
    struct outcome o;
    fesetround(direction);
    feclearexcept(FE_ALL_EXCEPT);
    errno = 0;
    o.y.value = arguments == 1 ? ((real (*)(real))function)(a.value) : ((real (*)(real, real))function)(a.value, b.value);
    o.flags = fetestexcept(FE_ALL_EXCEPT & ~FE_INEXACT), o.error = errno;
    fesetround(FE_TONEAREST);
    return o;
}

static const char *kind(number x)
{
    if (isnan(x.value))
        return x.bits & QUIET_BIT ? "NaN" : "sNaN";
    const real size = NAMED(fabs)(x.value);
    return size == 0 ? "zero" : size < LIMIT(MIN) ? "subnormal" : size < LIMIT(MAX) ? "normal" : size == LIMIT(MAX) ? "largest" : "infinite";
}

static void compare(void *const libraries[2], const char *name, int arguments)
{
#if defined(FLOAT64)
    static const real sizes[] = {0, 0x1p-1074, 0x1p-1060, DBL_MIN, 1e-200, 0.5, 1, 2, 3, 27.2, 171.5, 180.5, 309, 323.5, 710, 720, 745, 746,
                                 1024, 1060, 1074, 1074.5, 2000, 1e10, DBL_MAX, INFINITY, NAN, __builtin_nans("")};
#else
    static const real sizes[] = {0, 0x1p-149f, 0x1p-140f, FLT_MIN, 1e-20f, 0.5f, 1, 2, 3, 10.5f, 35.5f, 41.5f, 44, 89, 100, 103.5f, 104,
                                  128, 140, 149, 149.5f, 200, 1e10f, FLT_MAX, INFINITY, NAN, __builtin_nansf("")};
#endif
    static const int directions[] = {FE_TONEAREST, FE_TOWARDZERO, FE_UPWARD, FE_DOWNWARD};
    enum { count = 2 * sizeof sizes / sizeof *sizes };
    void *ours = dlsym(libraries[0], name), *theirs = dlsym(libraries[1], name);
    for (int i = 0; theirs && i < 4 * count * (arguments == 1 ? 1 : count); i++) {
        number a = {.value = sizes[i / 4 % count / 2]}, b = {.value = sizes[i / 4 / count / 2]};
        a.bits ^= i / 4 % 2 * SIGN_BIT, b.bits ^= i / 4 / count % 2 * SIGN_BIT;
        const struct outcome got = call(ours, arguments, a, b, directions[i % 4]), other = call(theirs, arguments, a, b, directions[i % 4]);
        const char *what[] = {
            got.y.bits - other.y.bits + 16 > 32 ? "value" : NULL,
            got.error != other.error ? got.error ? "errno set" : "errno unset" : NULL,
            got.flags != other.flags ? (got.flags ^ other.flags) == FE_UNDERFLOW ? got.flags ? "underflow raised" : "underflow unraised" : "flags" : NULL,
        };
        for (int j = 0; j < 3; j++)
            if (what[j])
                printf("%s: %s from %s%s%s in %s(%a, %a), direction %d\n", what[j], kind(got.y), kind(a), arguments == 1 ? "" : " and ",
                       arguments == 1 ? "" : kind(b), name, a.value, b.value, i % 4);
    }
}

int main(int n, char **arguments)
{
    void *const libraries[] = {dlopen(arguments[n - 1], RTLD_NOW), dlopen("libm.so.6", RTLD_NOW)};
#define F(name) compare(libraries, #name SUFFIX, 1);
    FUNCTIONS
#undef F
#define F(name) compare(libraries, #name SUFFIX, 2);
    PAIR_FUNCTIONS
    return 0;
}
