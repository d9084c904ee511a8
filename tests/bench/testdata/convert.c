/* Rounds an array to a format and takes it back: in bulk, and one element at a time. */
#include "oddmath.h"

#define CONVERSIONS(name, format, type) \
    static type name##_patterns[1 << 16]; \
    void bulk_##name(float *dst, const float *src, size_t n) \
    { \
        odd_round_array(format, name##_patterns, src, n, ODD_TO_NEAREST_EVEN); \
        odd_value_array(format, dst, name##_patterns, n); \
    } \
    void scalar_##name(float *dst, const float *src, size_t n) \
    { \
        for (size_t i = 0; i < n; i++) \
            name##_patterns[i] = (type)odd_round(format, src[i], ODD_TO_NEAREST_EVEN); \
        for (size_t i = 0; i < n; i++) \
            dst[i] = odd_value(format, name##_patterns[i]); \
    }

CONVERSIONS(bfloat16, ODD_BFLOAT16, uint16_t)
CONVERSIONS(float16, ODD_FLOAT16, uint16_t)
CONVERSIONS(e4m3fn, ODD_E4M3FN, uint8_t)
CONVERSIONS(e5m2, ODD_E5M2, uint8_t)
