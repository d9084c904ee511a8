/* Reads lines "FUNCTION INPUT [INPUT] RESULT x5" of bit patterns, and compares each result with MPFR's. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "mpfr_functions.h"

static const struct function {
    const char *name;
    int (*unary)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t), (*binary)(mpfr_ptr, mpfr_srcptr, mpfr_srcptr, mpfr_rnd_t);
} functions[] = {
#define F(name) {#name, mpfr_##name, NULL},
    FUNCTIONS
#undef F
#define F(name) {#name, NULL, mpfr_##name},
    PAIR_FUNCTIONS
};

static mpfr_t x[2], y;

/* The value at y's precision, in float64's range with that many bits. */
static int evaluate(const struct function *f, mpfr_rnd_t direction)
{
    mpfr_set_emin(-1020 - mpfr_get_prec(y));
    const int side = f->unary ? f->unary(y, x[0], direction) : f->binary(y, x[0], x[1], direction);
    return mpfr_subnormalize(y, side, direction);
}

static uint64_t result(const struct function *f, int mode)
{
    static const mpfr_rnd_t directions[] = {MPFR_RNDN, MPFR_RNDN, MPFR_RNDZ, MPFR_RNDU, MPFR_RNDD};
    /* A value that is exact with one more bit is a float64 or a tie, and either way is to be rounded away from zero. */
    mpfr_set_prec(y, 54);
    const int isTie = mode == 1 && evaluate(f, MPFR_RNDZ) == 0;
    mpfr_set_prec(y, 53);
    evaluate(f, isTie ? MPFR_RNDA : directions[mode]);
    const double rounded = mpfr_get_d(y, MPFR_RNDN);
    uint64_t bits;
    memcpy(&bits, &rounded, sizeof bits);
    return isnan(rounded) ? UINT64_C(0x7ff8) << 48 : bits;
}

static uint64_t next_pattern(void)
{
    uint64_t bits;
    if (scanf("%" SCNx64, &bits) != 1)
        exit(2);
    return bits;
}

int main(void)
{
    unsigned long faults = 0, cases = 0;
    mpfr_inits2(53, x[0], x[1], y, (mpfr_ptr)0);
    mpfr_set_emax(1024);
    for (char name[16]; scanf("%15s", name) == 1; cases++) {
        const struct function *f = functions;
        while (strcmp(f->name, name) != 0)
            f++;
        double input[2] = {0};
        for (int k = 0; k < (f->unary ? 1 : 2); k++) {
            const uint64_t bits = next_pattern();
            memcpy(input + k, &bits, sizeof bits);
            mpfr_set_d(x[k], input[k], MPFR_RNDN);
        }
        for (int mode = 0; mode < 5; mode++) {
            const uint64_t got = next_pattern(), want = result(f, mode);
            if (got != want && faults++ < 20)
                printf("%s(%a, %a) in mode %d: got %" PRIx64 ", want %" PRIx64 "\n", name, input[0], input[1], mode, got, want);
        }
    }
    printf("%lu faults in %lu cases\n", faults, cases);
    return faults != 0;
}
