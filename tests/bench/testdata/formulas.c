/* The usual formulas for the activations, built on SLEEF's 1-ulp kernels and named as if they were its own. */
#include <immintrin.h>

#define FORMULAS(V, isa, suffix) \
    __attribute__((target(isa))) V Sleef_expf##suffix(V), Sleef_log1pf##suffix(V), Sleef_erff##suffix(V), Sleef_tanhf##suffix(V); \
    __attribute__((target(isa))) V Sleef_sigmoidf##suffix(V x) { return 1 / (1 + Sleef_expf##suffix(-x)); } \
    __attribute__((target(isa))) V Sleef_siluf##suffix(V x) { return x / (1 + Sleef_expf##suffix(-x)); } \
    __attribute__((target(isa))) V Sleef_softplusf##suffix(V x) { return Sleef_log1pf##suffix(Sleef_expf##suffix(x)); } \
    __attribute__((target(isa))) V Sleef_geluf##suffix(V x) { return 0.5f * x * (1 + Sleef_erff##suffix(x * 0.70710678f)); } \
    __attribute__((target(isa))) V Sleef_gelutanhf##suffix(V x) \
    { \
        return 0.5f * x * (1 + Sleef_tanhf##suffix(0.79788456f * (x + 0.044715f * x * x * x))); \
    }

FORMULAS(__m256, "avx2,fma", 8_u10avx2)
FORMULAS(__m512, "avx512f", 16_u10avx512f)
