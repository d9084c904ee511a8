/* Reads pairs of floats, and writes FUNCTION at each as MPFR computes it: a double, rounded to odd
   with 28 bits. It also checks the C library against that. PAIR_FUNCTIONS lists F(name) for each.
   Usage: pairs FUNCTION <PAIRS >DOUBLES */
#include <fenv.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include <mpfr.h>

#include "oddmath.h"

#define F(name) {#name, mpfr_##name, odd_##name##f, odd_##name##f_mode, odd_##name##f_array},
static const struct function {
    const char *name;
    int (*mpfr)(mpfr_ptr, mpfr_srcptr, mpfr_srcptr, mpfr_rnd_t);
    float (*plain)(float, float);
    float (*mode)(float, float, odd_mode);
    void (*array)(float *, const float *, const float *, size_t);
} functions[] = {PAIR_FUNCTIONS}, *f = functions;

enum { BLOCK = 1024, BITS = 28 };
static float pairs[BLOCK][2], first[BLOCK], second[BLOCK], got[BLOCK], want[5][BLOCK];
static double odd[BLOCK];
static size_t n, faults;

static double to_odd(float a, float b)
{
    MPFR_DECL_INIT(x, 24);
    MPFR_DECL_INIT(y, 24);
    MPFR_DECL_INIT(z, BITS);
    union { double value; uint64_t bits; } result;
    mpfr_set_flt(x, a, MPFR_RNDN);
    mpfr_set_flt(y, b, MPFR_RNDN);
    const int inexact = f->mpfr(z, x, y, MPFR_RNDZ) != 0;
    if ((inexact || mpfr_regular_p(z)) && (mpfr_zero_p(z) || mpfr_get_exp(z) < -300 || mpfr_get_exp(z) > 300))
        return (mpfr_signbit(z) ? -1 : 1) * (mpfr_zero_p(z) || mpfr_get_exp(z) < 0 ? 0x1p-300 : 0x1p300);
    result.value = mpfr_get_d(z, MPFR_RNDZ);
    result.bits |= (uint64_t)inexact << (53 - BITS);
    return result.value;
}

static void compare(const char *entry, int mode)
{
    for (size_t i = 0; i < n; i++)
        if (memcmp(&got[i], &want[mode][i], sizeof *got) != 0 && faults++ < 10)
            fprintf(stderr, "%s%s(%a, %a) in mode %d is %a, not %a\n", f->name, entry, first[i], second[i], mode, got[i], want[mode][i]);
}

static void check_block(void)
{
    static const int directions[] = {FE_TONEAREST, FE_TONEAREST, FE_TOWARDZERO, FE_UPWARD, FE_DOWNWARD};
    for (int m = 4; m >= 0; m--) {
        fesetround(directions[m]);
        for (size_t i = 0; i < n; i++) {
            /* The next double after a tie is away from it. After any other number it changes nothing. */
            const volatile double exact = m == ODD_TO_NEAREST_AWAY ? nextafter(odd[i], 2 * odd[i]) : odd[i];
            want[m][i] = exact != exact ? NAN : (float)exact;
            got[i] = f->mode(first[i], second[i], (odd_mode)m);
        }
        compare("_mode", m);
        for (size_t i = 0; i < n && m != ODD_TO_NEAREST_AWAY; i++)
            got[i] = f->plain(first[i], second[i]);
        compare("", m);
    }
    for (int isa = ODD_ISA_NEON; isa <= ODD_ISA_AVX512; isa++) {
        if ((int)odd_limit_isa((odd_isa)isa) == isa) {
            f->array(got, first, second, n);
            compare("_array", ODD_TO_NEAREST_EVEN);
        }
    }
}

int main(int argc, char **argv)
{
    while (strcmp(f->name, argv[argc - 1]) != 0)
        f++;
    while ((n = fread(pairs, sizeof *pairs, BLOCK, stdin)) > 0) {
        for (size_t i = 0; i < n; i++)
            odd[i] = to_odd(first[i] = pairs[i][0], second[i] = pairs[i][1]);
        check_block();
        fwrite(odd, sizeof *odd, n, stdout);
    }
    return faults != 0;
}
