/* Compares the bulk conversions with the scalar ones, under each instruction set, and tries their misuse.
   Usage: conversions STRIDE. In the named formats it takes one run of patterns in STRIDE, and in the others a sample. */
#include <fenv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "oddmath.h"

enum { n = 4096 };
static union { float numbers[n]; uint32_t bits[n]; } inputs, values;
static union { uint8_t u8[n]; uint16_t u16[n]; uint32_t u32[n]; } patterns;
static uint32_t want[n];
static unsigned long faults;

static unsigned width_of(odd_format f) { return (unsigned)(f >> 8 & 31) + 1; }

static void compare(const char *what, odd_format f, int m, unsigned width, const void *got)
{
    uint32_t differ = 0;
    for (int i = 0; i < n; i++)
        differ |= want[i] ^ (width <= 8 ? ((const uint8_t *)got)[i] : width <= 16 ? ((const uint16_t *)got)[i] : ((const uint32_t *)got)[i]);
    if (differ && faults++ < 20)
        printf("%s differs in format %llx, mode %d, set %d, from %x on\n", what, (unsigned long long)f, m, (int)odd_active_isa(), inputs.bits[0]);
}

#define EACH_SET for (int isa = ODD_ISA_NEON; isa <= ODD_ISA_AVX512; isa++) if ((int)odd_limit_isa((odd_isa)isa) == isa)

static void check_run(odd_format f, uint32_t first, uint32_t step)
{
    const unsigned width = width_of(f);
    for (uint32_t i = 0; i < n; i++)
        inputs.bits[i] = first + i * step;
    for (int m = 0; m < 5; m++) {
        for (int i = 0; i < n; i++)
            want[i] = odd_round(f, inputs.numbers[i], (odd_mode)m);
        EACH_SET {
            odd_round_array(f, &patterns, inputs.numbers, n, (odd_mode)m);
            compare("odd_round_array", f, m, width, &patterns);
        }
    }
    for (int i = 0; i < n; i++) {
        const float value = odd_value(f, inputs.bits[i]);
        memcpy(want + i, &value, sizeof value);
        if (width <= 8)
            patterns.u8[i] = (uint8_t)inputs.bits[i];
        else if (width <= 16)
            patterns.u16[i] = (uint16_t)inputs.bits[i];
        else
            patterns.u32[i] = inputs.bits[i];
    }
    EACH_SET {
        odd_value_array(f, values.numbers, &patterns, n);
        compare("odd_value_array", f, 0, 32, &values);
    }
}

static void check_misuse(void)
{
    memset(want, 0xff, sizeof want);
    odd_round_array(ODD_FLOAT32, &patterns, inputs.numbers, n, (odd_mode)5);
    compare("a bad mode", ODD_FLOAT32, 5, 32, &patterns);
    odd_round_array(0, &patterns, inputs.numbers, n, ODD_TO_ZERO);
    compare("a bad format", 0, 0, 32, &patterns);
    for (int i = 0; i < n; i++)
        want[i] = 0x7fc00000;
    odd_value_array(0, values.numbers, NULL, n);
    compare("a bad format's values", 0, 0, 32, &values);
}

int main(int argc, char **argv)
{
    const odd_format named[] = {NAMED};
    const uint64_t stride = argc > 1 ? strtoul(argv[1], NULL, 10) : 1;
    for (size_t i = 0; i < sizeof named / sizeof *named; i++)
        for (uint64_t first = 0; first >> 32 == 0; first += n * stride)
            check_run(named[i], (uint32_t)first, 1);
    fesetround(FE_UPWARD); /* which must make no difference */
    for (int exp_bits = 2; exp_bits <= 8; exp_bits++) {
        for (int frac_bits = 1; frac_bits <= 23; frac_bits++) {
            for (uint32_t run = 0; run < 8; run++) { /* a step of 2^20 meets ties, zeros and infinities */
                const odd_format f = odd_format_make(exp_bits, frac_bits);
                check_run(run & 1 ? odd_format_saturating(f) : f, run & 2 ? 1u << (22 - frac_bits % 23) : 0, run & 4 ? 0x9e3779b1 : 1 << 20);
            }
        }
    }
    check_misuse();
    printf("%lu faults\n", faults);
    return faults != 0;
}
