/* Times functions of shared libraries. Usage: race INPUT_FILE ROUNDS CONTENDER...
   A contender is NAME,KIND,LIBRARY,SYMBOL[,LIMITER,ISA]. One whose symbol is absent is left out.
   Prints each name with its least nanoseconds per element. */
#include <dlfcn.h>
#include <immintrin.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* The type of an element. */
#ifndef REAL
#define REAL float
#endif
typedef REAL real;

static real *src, *dst;
static size_t n;

/* A call site with one target is usually predicted two cycles sooner, but now and then, for a whole
   process, it is not. So each scalar contender has several sites of its own, and takes them in turn. */
#define EACH(name) \
    __attribute__((no_icf)) static void name(void *f) \
    { \
        real *const to = dst, *const from = src; \
        for (size_t i = 0, end = n; i < end; i++) \
            to[i] = ((real (*)(real))f)(from[i]); \
    }
#define FOUR(f, name) f(name##0) f(name##1) f(name##2) f(name##3)
#define SITES(f) FOUR(f, each0) FOUR(f, each1) FOUR(f, each2) FOUR(f, each3)
#define LISTED(name) name,
SITES(EACH)
static void (*const sites[])(void *) = {SITES(LISTED)};

static void chain(void *f)
{
    static volatile real held = 0;
    real y = 0;
    const real zero = held;
    for (size_t i = 0; i < n; i++)
        y = ((real (*)(real))f)(src[i] + zero * y);
    dst[0] = y;
}

#define PAIR(name) \
    __attribute__((no_icf)) static void name##_pair(void *f) \
    { \
        real *const to = dst, *const from = src, second; \
        for (size_t i = 0, end = n; i < end; i++) \
            ((void (*)(real, real *, real *))f)(from[i], to + i, &second); \
    }
#define PAIR_LISTED(name) name##_pair,
SITES(PAIR)
static void (*const pair_sites[])(void *) = {SITES(PAIR_LISTED)};

/* Short arrays are repeated, so that the clock's own cost does not show. */
static size_t repeats(void) { return n < 65536 ? 65536 / n : 1; }

static void array(void *f)
{
    for (size_t i = 0; i < repeats(); i++)
        ((void (*)(real *, const real *, size_t))f)(dst, src, n);
}

/* The second results follow the first. */
static void array_pair(void *f) { ((void (*)(real *, real *, const real *, size_t))f)(dst, dst + n + 256, src, n); }

static void eights(void *f)
{
    for (size_t i = 0; i < n; i += 8)
        ((void (*)(real *, const real *, size_t))f)(dst + i, src + i, 8);
}

__attribute__((target("avx2"))) static void avx2(void *f)
{
    real *const to = dst, *const from = src;
    for (size_t i = 0, end = n; i < end; i += 32 / sizeof(real))
        _mm256_storeu_ps((float *)(to + i), ((__m256(*)(__m256))f)(_mm256_loadu_ps((float *)(from + i))));
}

__attribute__((target("avx512f"))) static void avx512(void *f)
{
    real *const to = dst, *const from = src;
    for (size_t i = 0, end = n; i < end; i += 64 / sizeof(real))
        _mm512_storeu_ps((float *)(to + i), ((__m512(*)(__m512))f)(_mm512_loadu_ps((float *)(from + i))));
}

__attribute__((target("avx2"))) static void avx2_pair(void *f)
{
    struct both { __m256 first, second; };
    for (size_t i = 0, end = n; i < end; i += 32 / sizeof(real))
        _mm256_storeu_ps((float *)(dst + i), ((struct both(*)(__m256))f)(_mm256_loadu_ps((float *)(src + i))).first);
}

__attribute__((target("avx512f"))) static void avx512_pair(void *f)
{
    struct both { __m512 first, second; };
    for (size_t i = 0, end = n; i < end; i += 64 / sizeof(real))
        _mm512_storeu_ps((float *)(dst + i), ((struct both(*)(__m512))f)(_mm512_loadu_ps((float *)(src + i))).first);
}

/* A function of two arguments takes its second from the second half of the inputs. */
#define BINARY(name) \
    __attribute__((no_icf)) static void name##_binary(void *f) \
    { \
        real *const to = dst, *const first = src, *const second = src + n / 2; \
        for (size_t i = 0, end = n / 2; i < end; i++) \
            to[i] = ((real (*)(real, real))f)(first[i], second[i]); \
    }
#define BINARY_LISTED(name) name##_binary,
SITES(BINARY)
static void (*const binary_sites[])(void *) = {SITES(BINARY_LISTED)};

static void array_binary(void *f) { ((void (*)(real *, const real *, const real *, size_t))f)(dst, src, src + n / 2, n / 2); }

__attribute__((target("avx2"))) static void avx2_binary(void *f)
{
    real *const to = dst, *const first = src, *const second = src + n / 2;
    for (size_t i = 0, end = n / 2; i < end; i += 32 / sizeof(real))
        _mm256_storeu_ps((float *)(to + i), ((__m256(*)(__m256, __m256))f)(_mm256_loadu_ps((float *)(first + i)), _mm256_loadu_ps((float *)(second + i))));
}

__attribute__((target("avx512f"))) static void avx512_binary(void *f)
{
    real *const to = dst, *const first = src, *const second = src + n / 2;
    for (size_t i = 0, end = n / 2; i < end; i += 64 / sizeof(real))
        _mm512_storeu_ps((float *)(to + i), ((__m512(*)(__m512, __m512))f)(_mm512_loadu_ps((float *)(first + i)), _mm512_loadu_ps((float *)(second + i))));
}

static const struct kind {
    const char *name;
    void (*run)(void *), (*const *sites)(void *);
    int arguments;
} kinds[] = {
    {"each", NULL, sites, 1}, {"pair", NULL, pair_sites, 1}, {"chain", chain, NULL, 1}, {"array", array, NULL, 1},
    {"array-pair", array_pair, NULL, 1}, {"eights", eights, NULL, 1}, {"avx2", avx2, NULL, 1}, {"avx512", avx512, NULL, 1},
    {"avx2-pair", avx2_pair, NULL, 1}, {"avx512-pair", avx512_pair, NULL, 1},
    {"each-binary", NULL, binary_sites, 2}, {"array-binary", array_binary, NULL, 2}, {"avx2-binary", avx2_binary, NULL, 2}, {"avx512-binary", avx512_binary, NULL, 2},
};

struct contender {
    const char *name;
    const struct kind *kind;
    void *function;
    int (*limit)(int), isa;
    double best;
};

static double now(void)
{
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return t.tv_sec * 1e9 + t.tv_nsec;
}

int main(int argc, char **argv)
{
    FILE *file = fopen(argv[1], "rb");
    if (!file || fseek(file, 0, SEEK_END) != 0)
        return 1;
    n = ftell(file) / sizeof(real);
    rewind(file);
    src = aligned_alloc(64, 3 * sizeof(real) * n + 8192);
    dst = src + (n + 15) / 16 * 16 + 512; /* not a multiple of 4096 bytes on, where loads would wait on stores */
    if (fread(src, sizeof(real), n, file) != n)
        return 1;

    struct contender *all = calloc(argc, sizeof *all), *end = all;
    for (int i = 3; i < argc; i++) {
        const char *name = strtok(argv[i], ","), *kind = strtok(NULL, ",");
        void *library = dlopen(strtok(NULL, ","), RTLD_NOW);
        if (!library) {
            fprintf(stderr, "%s\n", dlerror());
            return 1;
        }
        *end = (struct contender){name, NULL, dlsym(library, strtok(NULL, ",")), NULL, 0, 1e300};
        const char *limiter = strtok(NULL, ",");
        if (limiter) {
            end->limit = (int (*)(int))dlsym(library, limiter);
            end->isa = atoi(strtok(NULL, ","));
        }
        for (size_t k = 0; k < sizeof kinds / sizeof *kinds; k++)
            if (strcmp(kind, kinds[k].name) == 0)
                end->kind = &kinds[k];
        end += end->function != NULL;
    }
    for (int round = atoi(argv[2]); round > 0; round--) {
        int site = round % 4;
        for (struct contender *c = all; c < end; c++) {
            void (*const run)(void *) = c->kind->sites ? c->kind->sites[(site += 4) % 16] : c->kind->run;
            if (c->limit)
                c->limit(c->isa);
            const double start = now();
            run(c->function);
            const double time = (now() - start) / (n / c->kind->arguments * (run == array ? repeats() : 1));
            c->best = time < c->best ? time : c->best;
        }
    }
    for (struct contender *c = all; c < end; c++)
        printf("%s %g\n", c->name, c->best);
    return 0;
}
