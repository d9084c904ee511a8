/* Fails unless the array form of a byte-sized sine is the scalar one, on every byte at every length. */
#include "oddmath.h"

int main(void)
{
    for (int isa = ODD_ISA_SCALAR; isa <= ODD_ISA_AVX512; isa++) {
        odd_limit_isa((odd_isa)isa);
        for (size_t n = 0; n < 400; n++) {
            odd_float xs[400];
            for (size_t i = 0; i < 400; i++)
                xs[i] = (odd_float)(i * 37 + n);
            odd_sin_array(xs, xs, n);
            for (size_t i = 0; i < 400; i++)
                if (xs[i] != (i < n ? odd_sin((odd_float)(i * 37 + n)) : (odd_float)(i * 37 + n)))
                    return 1;
        }
    }
    return 0;
}
