/* Prints a digest of LLVM libc's results for each block of 2^24 inputs from FIRST up to END, in
   the directions to nearest, upward and downward. Compile with -DFUNCTION=expf. Usage: llvm FIRST END */
#include <fenv.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

float FUNCTION(float);

int main(int argc, char **argv)
{
    static const int directions[] = {FE_TONEAREST, FE_UPWARD, FE_DOWNWARD};
    for (uint32_t block = (uint32_t)atoi(argv[1]); block < (uint32_t)atoi(argv[argc - 1]); block++) {
        for (int d = 0; d < 3; d++) {
            uint64_t sum = 0;
            fesetround(directions[d]);
            for (uint32_t i = 0; i < 1u << 24; i++) {
                union { uint32_t bits; float value; } x = {block << 24 | i}, y;
                y.value = FUNCTION(x.value);
                /* LLVM libc 19 gives -0 for log1p(+0) downward, where IEEE 754 has +0. No function has -0 there. */
                if (x.bits == 0 && y.bits == 0x80000000u)
                    y.bits = 0;
                sum += (y.value != y.value ? 0x7fc00000u : y.bits) * (2 * (uint64_t)x.bits + 1);
            }
            printf("%" PRIx64 " ", sum);
        }
        printf("\n");
    }
    return 0;
}
