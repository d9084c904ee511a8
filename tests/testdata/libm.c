/* Checks the standard names: results, errno and four flags, in four directions, against what MPFR
   implies. It reads lines of a function and two patterns. FUNCTIONS and PAIR_FUNCTIONS list F(name) for each. */
#include <errno.h>
#include <fenv.h>
#include <stdio.h>
#include <string.h>

#include "mpfr_functions.h"
#include "width.h"

enum { FLAGS = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW | FE_UNDERFLOW };

/* What the processor finds tiny: the value, or that rounded with no limit on its exponent. */
#if defined(__x86_64__) || defined(__riscv)
#define JUDGED unbounded
#else
#define JUDGED y
#endif

#if defined(FLOAT64)
#define LGAMMA_R lgamma_r
#define mpfr_get_real mpfr_get_d
#else
#define LGAMMA_R lgammaf_r
#define mpfr_get_real mpfr_get_flt
#endif

void NAMED(sincos)(real, real *, real *);
real LGAMMA_R(real, int *);
extern int signgam;

#define F(name) \
    real NAMED(name)(real); \
    static real call_##name(real a, real b) { return NAMED(name)(a); } \
    static int exact_##name(mpfr_ptr y, mpfr_srcptr a, mpfr_srcptr b, mpfr_rnd_t r) { return mpfr_##name(y, a, r); }
FUNCTIONS
#undef F
#define F(name) \
    real NAMED(name)(real, real); \
    static real call_##name(real a, real b) { return NAMED(name)(a, b); } \
    static int exact_##name(mpfr_ptr y, mpfr_srcptr a, mpfr_srcptr b, mpfr_rnd_t r) { return mpfr_##name(y, a, b, r); }
PAIR_FUNCTIONS
#undef F
#define F(name) {#name, call_##name, exact_##name},
static const struct function {
    const char *name;
    real (*call)(real, real);
    int (*exact)(mpfr_ptr, mpfr_srcptr, mpfr_srcptr, mpfr_rnd_t);
} functions[] = {FUNCTIONS PAIR_FUNCTIONS};

struct outcome { number result; int flags, error; };
static long faults, seen[FLAGS + 1];

static int is_signalling(number x) { return (x.bits & ~SIGN_BIT) > QUIET_NAN - QUIET_BIT && !(x.bits & QUIET_BIT); }

/* y is the value, rounded to odd with many bits. */
static struct outcome implied(mpfr_srcptr y, mpfr_srcptr a, mpfr_srcptr b, mpfr_rnd_t direction)
{
    MPFR_DECL_INIT(unbounded, LIMIT(MANT_DIG));
    struct outcome o = {{QUIET_NAN}, 0, 0};
    if (mpfr_nan_p(y)) {
        if (!mpfr_nan_p(a) && !mpfr_nan_p(b))
            o.flags = FE_INVALID, o.error = EDOM;
        return o;
    }
    o.result.value = mpfr_get_real(y, direction);
    mpfr_set(unbounded, y, direction);
    if (mpfr_inf_p(y) && mpfr_number_p(a) && mpfr_number_p(b))
        o.flags = FE_DIVBYZERO, o.error = ERANGE;
    else if (mpfr_regular_p(y) && mpfr_get_exp(y) > 0 && (mpfr_inf_p(unbounded) || mpfr_get_exp(unbounded) > LIMIT(MAX_EXP)))
        o.flags = FE_OVERFLOW, o.error = ERANGE;
    else if (mpfr_regular_p(y) && mpfr_get_exp(JUDGED) < LIMIT(MIN_EXP) && mpfr_cmp_d(y, o.result.value) != 0)
        o.flags = FE_UNDERFLOW, o.error = o.result.value == 0 ? ERANGE : 0;
    return o;
}

static void check(const struct function *f, number a, number b)
{
    static const int directions[] = {FE_TONEAREST, FE_TOWARDZERO, FE_UPWARD, FE_DOWNWARD}; /* in MPFR's order */
    MPFR_DECL_INIT(first, LIMIT(MANT_DIG));
    MPFR_DECL_INIT(second, LIMIT(MANT_DIG));
    MPFR_DECL_INIT(y, LIMIT(MANT_DIG) + 8);
    mpfr_set_d(first, a.value, MPFR_RNDN);
    mpfr_set_d(second, b.value, MPFR_RNDN);
    if (f->exact(y, first, second, MPFR_RNDZ) != 0 && mpfr_min_prec(y) < mpfr_get_prec(y))
        (mpfr_signbit(y) ? mpfr_nextbelow : mpfr_nextabove)(y);
    for (int d = 0; d < 4; d++) {
        struct outcome want = implied(y, first, second, (mpfr_rnd_t)d), got;
        want.flags |= is_signalling(a) || is_signalling(b) ? FE_INVALID : 0;
        fesetround(directions[d]);
        feclearexcept(FE_ALL_EXCEPT);
        errno = 0;
        got.result.value = f->call(a.value, b.value);
        int right = 1;
        if (f->call == call_sin) {
            number sine, cosine, alone;
            NAMED(sincos)(a.value, &sine.value, &cosine.value);
            alone.value = NAMED(cos)(a.value);
            right = sine.bits == got.result.bits && cosine.bits == alone.bits;
        }
        got.flags = fetestexcept(FLAGS), got.error = errno;
        fesetround(FE_TONEAREST);
        if (f->call == call_lgamma && mpfr_number_p(y)) {
            MPFR_DECL_INIT(unused, 2);
            int sign, passed;
            mpfr_lgamma_with_sign(unused, &sign, first, MPFR_RNDN);
            LGAMMA_R(a.value, &passed);
            right = signgam == sign && passed == sign;
        }
        seen[want.flags]++;
        if ((!right || memcmp(&got, &want, sizeof got) != 0) && faults++ < 30)
            printf("%s" SUFFIX "(%a, %a) in direction %d gives %a, flags %#x and errno %d, not %a, %#x and %d\n",
                   f->name, a.value, b.value, d, got.result.value, got.flags, got.error, want.result.value, want.flags, want.error);
    }
}

int main(void)
{
    char name[16];
    unsigned long long a, b;
    while (scanf("%15s %llx %llx", name, &a, &b) == 3) {
        const struct function *f = functions;
        while (strcmp(f->name, name) != 0)
            f++;
        check(f, (number){(pattern)a}, (number){(pattern)b});
    }
    printf("%ld faults; every flag was expected: %d\n", faults, seen[FE_INVALID] && seen[FE_DIVBYZERO] && seen[FE_OVERFLOW] && seen[FE_UNDERFLOW]);
    return faults != 0;
}
