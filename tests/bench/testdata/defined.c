/* The formulas of tests/testdata/defined.txt as a C programmer would write them in float, and a loop over each. */
#define _GNU_SOURCE
#include <math.h>
#include <stddef.h>

#define FORMULA(name, value) \
    float formula_##name(float x) { return value; } \
    void loop_##name(float *dst, const float *src, size_t n) \
    { \
        for (size_t i = 0; i < n; i++) { \
            const float x = src[i]; \
            dst[i] = value; \
        } \
    }

FORMULA(mish, x * tanhf(log1pf(expf(x))))
FORMULA(elu, x > 0 ? x : expf(x) - 1)
FORMULA(selu, 1.05070099f * (x > 0 ? x : 1.67326324f * expm1f(x)))
FORMULA(logit, logf(x / (1 - x)))
FORMULA(srgb, x <= 0.04045f ? x / 12.92f : powf((x + 0.055f) / 1.055f, 2.4f))
FORMULA(gain, powf(10, x / 20))
FORMULA(sinc, x == 0 ? 1 : sinf((float)M_PI * x) / ((float)M_PI * x))
static float square(float t) { return t * t; }
FORMULA(dtanh, 1 - square(tanhf(x)))
