/* The format under test: float, or with -DFLOAT64 double. */
#include <float.h>
#include <stdint.h>

#if defined(FLOAT64)
typedef double real;
typedef uint64_t pattern;
#define NAMED(name) name
#define SUFFIX ""
#define LIMIT(what) DBL_##what
#else
typedef float real;
typedef uint32_t pattern;
#define NAMED(name) name##f
#define SUFFIX "f"
#define LIMIT(what) FLT_##what
#endif

typedef union { pattern bits; real value; } number;

#define SIGN_BIT ((pattern)1 << (8 * sizeof(pattern) - 1))
#define QUIET_BIT ((pattern)1 << (LIMIT(MANT_DIG) - 2))
#define QUIET_NAN (SIGN_BIT - QUIET_BIT)
