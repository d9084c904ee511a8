/* Gives each function the name mpfr_NAME. */
#include <mpfr.h>

/* The functions that MPFR lacks are composed from its own. Each is a lower bound on the magnitude,
   so near that only the last, inexact, rounding can show. */
enum { working = 320 };

/* y = top/(1 + e^-z). */
static int gate(mpfr_ptr y, mpfr_srcptr top, mpfr_srcptr z)
{
    MPFR_DECL_INIT(t, working);
    mpfr_neg(t, z, MPFR_RNDN);
    if (mpfr_inf_p(t) && mpfr_sgn(t) > 0)
        return mpfr_set_zero(y, mpfr_sgn(top)), 0;
    int inexact = mpfr_exp(t, t, MPFR_RNDU) != 0;
    inexact |= mpfr_add_ui(t, t, 1, MPFR_RNDU) != 0;
    return inexact | (mpfr_div(y, top, t, MPFR_RNDZ) != 0);
}

#define COMPOSED(name) static int mpfr_##name(mpfr_ptr y, mpfr_srcptr x, mpfr_rnd_t toward_zero)

COMPOSED(sigmoid)
{
    MPFR_DECL_INIT(one, 2);
    mpfr_set_ui(one, 1, toward_zero);
    return gate(y, one, x);
}

COMPOSED(silu) { return gate(y, x, x); }

COMPOSED(gelutanh)
{
    MPFR_DECL_INIT(z, working);
    MPFR_DECL_INIT(factor, working);
    mpfr_pow_ui(z, x, 3, toward_zero);
    mpfr_mul_ui(z, z, 44715, toward_zero);
    mpfr_div_ui(z, z, 1000000, toward_zero);
    mpfr_add(z, z, x, toward_zero);
    mpfr_const_pi(factor, toward_zero);
    mpfr_ui_div(factor, 8, factor, toward_zero);
    mpfr_sqrt(factor, factor, toward_zero);
    mpfr_mul(z, z, factor, toward_zero);
    return gate(y, x, z);
}

COMPOSED(gelu)
{
    MPFR_DECL_INIT(t, working);
    if (mpfr_inf_p(x) && mpfr_sgn(x) < 0)
        return mpfr_set_zero(y, -1), 0;
    mpfr_sqrt_ui(t, 2, toward_zero);
    mpfr_div(t, x, t, toward_zero);
    mpfr_neg(t, t, toward_zero);
    const int inexact = mpfr_erfc(t, t, toward_zero) != 0;
    mpfr_div_2ui(t, t, 1, toward_zero);
    return inexact | (mpfr_mul(y, x, t, toward_zero) != 0);
}

COMPOSED(softplus)
{
    MPFR_DECL_INIT(t, working);
    mpfr_setsign(t, x, 1, toward_zero);
    mpfr_exp(t, t, toward_zero);
    mpfr_log1p(t, t, toward_zero);
    if (mpfr_sgn(x) > 0)
        mpfr_add(t, t, x, toward_zero);
    mpfr_set(y, t, toward_zero);
    return mpfr_number_p(x);
}

/* MPFR has +Inf at -0, and IEEE 754 -Inf. */
COMPOSED(rsqrt) { return mpfr_zero_p(x) ? mpfr_ui_div(y, 1, x, toward_zero) : mpfr_rec_sqrt(y, x, toward_zero); }

static int (*const mpfr_lgamma_with_sign)(mpfr_ptr, int *, mpfr_srcptr, mpfr_rnd_t) = mpfr_lgamma;

COMPOSED(log_gamma)
{
    int sign;
    return mpfr_lgamma_with_sign(y, &sign, x, toward_zero);
}

#define mpfr_lgamma mpfr_log_gamma
#define mpfr_tgamma mpfr_gamma
