/* Runs the drop-in library, whose path is the argument, and the system's libm on special inputs in four directions.
   It prints a line for each difference, other than in the last bits of a normal or subnormal number. FUNCTIONS and
   PAIR_FUNCTIONS list F(name) for each. */
#include <dlfcn.h>
#include <errno.h>
#include <fenv.h>
#include <float.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>

typedef union { uint32_t bits; float value; } single;
struct outcome { single y; int flags, error; };

static struct outcome call(void *function, int arguments, single a, single b, int direction)
{
    struct outcome o;
    fesetround(direction);
    feclearexcept(FE_ALL_EXCEPT);
    errno = 0;
    o.y.value = arguments == 1 ? ((float (*)(float))function)(a.value) : ((float (*)(float, float))function)(a.value, b.value);
    o.flags = fetestexcept(FE_ALL_EXCEPT & ~FE_INEXACT), o.error = errno;
    fesetround(FE_TONEAREST);
    return o;
}

static const char *kind(single x)
{
    if (isnan(x.value))
        return x.bits & 0x400000 ? "NaN" : "sNaN";
    const float size = fabsf(x.value);
    return size == 0 ? "zero" : size < FLT_MIN ? "subnormal" : size < FLT_MAX ? "normal" : size == FLT_MAX ? "largest" : "infinite";
}

static void compare(void *const libraries[2], const char *name, int arguments)
{
    static const float sizes[] = {0, 0x1p-149f, 0x1p-140f, FLT_MIN, 1e-20f, 0.5f, 1, 2, 3, 10.5f, 35.5f, 41.5f, 44, 89, 100, 103.5f, 104,
                                  128, 140, 149, 149.5f, 200, 1e10f, FLT_MAX, INFINITY, NAN, __builtin_nansf("")};
    static const int directions[] = {FE_TONEAREST, FE_TOWARDZERO, FE_UPWARD, FE_DOWNWARD};
    enum { count = 2 * sizeof sizes / sizeof *sizes };
    void *ours = dlsym(libraries[0], name), *theirs = dlsym(libraries[1], name);
    for (int i = 0; theirs && i < 4 * count * (arguments == 1 ? 1 : count); i++) {
        single a = {.value = sizes[i / 4 % count / 2]}, b = {.value = sizes[i / 4 / count / 2]};
        a.bits ^= (uint32_t)(i / 4 % 2) << 31, b.bits ^= (uint32_t)(i / 4 / count % 2) << 31;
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
#define F(name) compare(libraries, #name "f", 1);
    FUNCTIONS
#undef F
#define F(name) compare(libraries, #name "f", 2);
    PAIR_FUNCTIONS
    return 0;
}
