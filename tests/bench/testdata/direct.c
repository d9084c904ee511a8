/* Loops that call a function by its name, as programs do. Compile with -DCALLS='CALL(name)...'. */
#include <stddef.h>

#define CALL(name) \
    float name(float); \
    void direct_##name(float *dst, const float *src, size_t n) \
    { \
        for (size_t i = 0; i < n; i++) \
            dst[i] = name(src[i]); \
    }
CALLS
