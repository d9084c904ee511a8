/* Reads float32 patterns in hexadecimal, and prints the bits of FUNCTION at each, as MPFR computes
   it, rounded to odd as a double. Usage: mpfr FUNCTION */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "mpfr_functions.h"

#define F(name) {#name, mpfr_##name},
static const struct { const char *name; int (*compute)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t); } functions[] = {FUNCTIONS};

int main(int argc, char **argv)
{
    size_t f = 0;
    while (strcmp(functions[f].name, argv[argc - 1]) != 0)
        if (++f == sizeof functions / sizeof *functions)
            return 2;
    MPFR_DECL_INIT(x, 24);
    MPFR_DECL_INIT(y, 53);
    union { uint32_t bits; float value; } input;
    union { uint64_t bits; double value; } result;
    while (scanf("%" SCNx32, &input.bits) == 1) {
        mpfr_set_flt(x, input.value, MPFR_RNDN);
        int inexact = functions[f].compute(y, x, MPFR_RNDZ) != 0;
        result.value = mpfr_get_d(y, MPFR_RNDZ);
        inexact |= !isnan(result.value) && mpfr_cmp_d(y, result.value) != 0;
        printf("%" PRIx64 "\n", result.bits | (uint64_t)inexact);
    }
    return 0;
}
