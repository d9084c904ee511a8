/* Prints the pairs whose result, in double precision, is nearest to a number of 25 bits. A row is
   one first argument with 4,096 neighbouring second ones. It is written for the compiler to vectorise.
   Usage: search FUNCTION FIRST_ROW END_ROW */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ROW = 4096 };

static uint64_t scramble(uint64_t n)
{
    for (int i = 0; i < 3; i++)
        n = (n ^ n >> 31) * 0x9e3779b97f4a7c15 + 1;
    return n ^ n >> 32;
}

static float from_bits(uint32_t bits)
{
    float x;
    memcpy(&x, &bits, sizeof x);
    return x;
}

static int is_near(double y)
{
    uint64_t bits;
    memcpy(&bits, &y, sizeof bits);
    return ((bits + 64) & 0xfffff80) == 0; /* 64 ulps, which covers the error of a power */
}

int main(int argc, char **argv)
{
    static double second[ROW], results[ROW];
    const int power = strcmp(argv[1], "pow") == 0, length = strcmp(argv[1], "hypot") == 0;
    const double unit = strcmp(argv[1], "atan2pi") == 0 ? M_1_PI : 1;
    for (uint64_t row = strtoull(argv[2], NULL, 10); row < strtoull(argv[argc - 1], NULL, 10); row++) {
        const uint64_t n = scramble(row);
        /* Both are from 2^-4 to 2^4, so that no power leaves the range. The second has either sign. */
        const double first = from_bits(((uint32_t)n & 0x3ffffff) + (123u << 23));
        const uint32_t start = ((uint32_t)(n >> 32) & 0x83fff000) + (123u << 23);
        int near = 0;
        for (uint32_t i = 0; i < ROW; i++)
            second[i] = from_bits(start + i);
        for (int i = 0; i < ROW * power; i++)
            results[i] = exp2(log2(first) * second[i]);
        for (int i = 0; i < ROW * length; i++)
            results[i] = sqrt(first * first + second[i] * second[i]);
        const double angle = atan2(first, second[0]);
        for (int i = 0; i < ROW * !(power || length); i++) {
            const double turn = first * (second[0] - second[i]) / (first * first + second[0] * second[i]); /* below 2^-12 */
            results[i] = (angle + turn * (1 - turn * turn / 3)) * unit;
        }
        for (int i = 0; i < ROW; i++)
            near |= is_near(results[i]);
        for (int i = 0; i < ROW * near; i++)
            if (is_near(results[i]))
                printf("%a %a\n", first, second[i]);
    }
    return 0;
}
