/* The functions of defined.txt, composed by hand from MPFR's. Each is a lower bound on the magnitude, so near that only the
   last rounding can show, and returns whether it is inexact. */
#include <mpfr.h>

#define DEFINED(name) static int mpfr_##name(mpfr_ptr y, mpfr_srcptr x, mpfr_rnd_t down)
#define WORKING(t) MPFR_DECL_INIT(t, 400)

static int is_ordinary(mpfr_srcptr x) { return mpfr_regular_p(x); }

static int outside_0_to_1(mpfr_ptr y, mpfr_srcptr x)
{
    mpfr_set_nan(y);
    return mpfr_nan_p(x) || mpfr_sgn(x) < 0 || mpfr_cmp_ui(x, 1) > 0;
}

DEFINED(mish)
{
    WORKING(t);
    mpfr_setsign(t, x, 1, down);
    mpfr_exp(t, t, down);
    mpfr_log1p(t, t, down);
    if (!mpfr_nan_p(x) && mpfr_sgn(x) > 0)
        mpfr_add(t, t, x, down);
    mpfr_tanh(t, t, down);
    mpfr_mul(y, x, t, down);
    return is_ordinary(x);
}

DEFINED(elu)
{
    if (mpfr_zero_p(x))
        return mpfr_set_ui(y, 0, down);
    return !mpfr_nan_p(x) && mpfr_sgn(x) > 0 ? mpfr_set(y, x, down) : mpfr_expm1(y, x, down);
}

DEFINED(selu)
{
    WORKING(t);
    WORKING(factor);
    mpfr_set(t, x, down);
    if (mpfr_signbit(x)) {
        mpfr_expm1(t, t, down);
        mpfr_set_str(factor, "1.6732632423543772848", 10, down);
        mpfr_mul(t, t, factor, down);
    }
    mpfr_set_str(factor, "1.0507009873554804934", 10, down);
    mpfr_mul(y, t, factor, down);
    return is_ordinary(y);
}

DEFINED(logit)
{
    WORKING(t);
    if (outside_0_to_1(y, x))
        return 0;
    mpfr_ui_sub(t, 1, x, down); /* exact */
    mpfr_div(t, x, t, mpfr_cmp_d(x, 0.5) < 0 ? MPFR_RNDU : MPFR_RNDD);
    return mpfr_log(y, t, down);
}

DEFINED(srgb)
{
    WORKING(t);
    if (outside_0_to_1(y, x))
        return 0;
    mpfr_mul_ui(t, x, 100000, down);
    if (mpfr_cmp_ui(t, 4045) <= 0)
        return mpfr_div_ui(y, t, 1292000, down);
    mpfr_add_ui(t, t, 5500, down);
    int inexact = mpfr_div_ui(t, t, 105500, down) != 0;
    inexact |= mpfr_pow_ui(t, t, 12, down) != 0;
    return inexact | (mpfr_rootn_ui(y, t, 5, down) != 0);
}

DEFINED(gain)
{
    WORKING(t);
    const int inexact = mpfr_div_ui(t, x, 20, MPFR_RNDD) != 0;
    return inexact | (mpfr_exp10(y, t, down) != 0);
}

DEFINED(sinc)
{
    WORKING(sine);
    WORKING(angle);
    if (mpfr_zero_p(x))
        return mpfr_set_ui(y, 1, down);
    mpfr_sinpi(sine, x, down);
    mpfr_const_pi(angle, MPFR_RNDA);
    mpfr_mul(angle, angle, x, MPFR_RNDA);
    mpfr_div(y, sine, angle, down);
    return is_ordinary(sine);
}

DEFINED(dtanh)
{
    WORKING(t);
    mpfr_sech(t, x, down);
    mpfr_sqr(y, t, down);
    return is_ordinary(x);
}

DEFINED(recip) { return mpfr_ui_div(y, 1, x, down); }
