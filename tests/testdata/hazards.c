/* Kinds of fault that math libraries are known for, tried on the float32 library. The source is
   included, not linked, so that the choice of instruction set can be tried on made-up processors. */
#include "oddmath.c"

#include <errno.h>
#include <fenv.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#if defined(ODD_X86_VECTORS)
#include <cpuid.h>
#endif

static int faults;
#define CHECK(condition) (void)((condition) || (faults++ < 20 && printf("line %d: %s\n", __LINE__, #condition)))

#define F(name) {odd_##name##f, odd_##name##f_mode, odd_##name##f_array},
static const struct function {
    float (*scalar)(float);
    float (*mode)(float, odd_mode);
    void (*array)(float *, const float *, size_t);
} functions[] = {FUNCTIONS};
#define EACH_FUNCTION(f) for (const struct function *f = functions; f < functions + sizeof functions / sizeof *f; f++)

static void rounding(void)
{
    const double low_nan = odd_double_from(0x7ff0000000000001);
    CHECK(odd_round(ODD_BFLOAT16, 1 + 0x1p-8 + 0x1p-45, ODD_TO_NEAREST_EVEN) == 0x3f81);
    CHECK(odd_round(ODD_FLOAT16, 0x1p-25, ODD_TO_NEAREST_EVEN) == 0);
    CHECK(odd_round(ODD_FLOAT16, 0x1p-25, ODD_TO_POSITIVE_INF) == 1);
    CHECK(odd_round(ODD_E4M3FN, 460, ODD_TO_NEAREST_EVEN) == 0x7e);
    CHECK(odd_round(odd_format_saturating(ODD_E4M3FN), -1e9, ODD_TO_NEAREST_EVEN) == 0xfe);
    CHECK(odd_round(ODD_BFLOAT16, low_nan, ODD_TO_ZERO) == 0x7fc0);
    CHECK(odd_exp_bits(ODD_FLOAT16, 0x7c01, ODD_TO_ZERO) == 0x7e00);
    CHECK(isfinite(odd_sinhf(89)) && isfinite(odd_coshf(-89)) && isfinite(odd_log1pf(3e38f)));
    CHECK(signbit(odd_sinhf(-0.0f)) && signbit(odd_sinpif(-3)) && signbit(odd_expm1f(-0.0f)));
}

static void mistakes(void)
{
    CHECK(isnan(odd_expf_mode(1, (odd_mode)5)) && isnan(odd_expf_mode(1, (odd_mode)-1)));
    CHECK(odd_round(ODD_FLOAT16, 1, (odd_mode)7) == UINT32_MAX);
    CHECK(odd_format_make(5, 10) == ODD_FLOAT16 && odd_format_valid(ODD_E2M1FN) && odd_format_valid(ODD_E5M2FNUZ));
    const odd_format bad[] = {0, 1, UINT64_MAX, ODD_FLOAT16 + 1, odd_format_make(9, 1), odd_format_make(-1, 3), odd_format_make(8, 24)};
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++) {
        CHECK(!odd_format_valid(bad[i]) && !odd_format_valid(odd_format_saturating(bad[i])) && isnan(odd_value(bad[i], 0)));
        CHECK(odd_log_bits(bad[i], 1, ODD_TO_ZERO) == UINT32_MAX && odd_round(bad[i], 1, ODD_TO_ZERO) == UINT32_MAX);
    }
}

/* Special values, shuffled among ordinary ones. */
static float mixed(void)
{
    static const uint32_t special[] = {0, 1u << 31, 0x7f800000, 0xff800000, 0x7f800001, 0xffc12345, 1, 0x3f800000, 0x7f7fffff, 0xc2c00000};
    switch (rand() % 5) {
    case 0:
        return odd_float_from(special[rand() % 10]);
    case 1:
        return odd_float_from((uint32_t)rand() << 16 ^ (uint32_t)rand());
    default:
        return (float)(rand() % 60000 - 30000) / 9973;
    }
}

static int same(float a, float b) { return memcmp(&a, &b, sizeof a) == 0; }

static void check_array(const struct function *f, float *dst, float *src, size_t n)
{
    float want[130];
    for (size_t i = 0; i < n; i++)
        want[i] = f->scalar(src[i] = mixed());
    f->array(dst, src, n);
    CHECK(memcmp(dst, want, n * sizeof *dst) == 0);
}

/* A page with an unmapped one on each side. */
static float *fenced(size_t page)
{
    char *memory = mmap(NULL, 3 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED || mprotect(memory + page, page, PROT_READ | PROT_WRITE) != 0)
        exit(2);
    return (float *)(memory + page);
}

static void arrays(void)
{
    const size_t page = (size_t)sysconf(_SC_PAGESIZE), end = page / sizeof(float);
    float *src = fenced(page), *dst = fenced(page);
    EACH_FUNCTION(f) {
        f->array(NULL, NULL, 0);
        for (size_t n = 0; n <= 130; n++) {
            check_array(f, dst + end - n, src + end - n, n);
            check_array(f, src + end - n, src + end - n, n);
            for (size_t offset = 0; offset < 16; offset++) {
                dst[offset + n] = 12345;
                check_array(f, dst + offset, src + offset * 7 % 16, n);
                CHECK(dst[offset + n] == 12345);
            }
        }
    }
}

/* Each array in turn takes the results. All end at an unmapped page. */
static void pair_arrays(float (*scalar)(float, float), void (*array)(float *, const float *, const float *, size_t))
{
    const size_t page = (size_t)sysconf(_SC_PAGESIZE), end = page / sizeof(float);
    float *const ends[] = {fenced(page) + end, fenced(page) + end, fenced(page) + end};
    array(NULL, NULL, NULL, 0);
    for (size_t n = 0; n <= 1000; n += n < 130 ? 1 : 87) {
        for (int place = 0; place < 3; place++) {
            float want[1000], *const first = ends[0] - n, *const second = ends[1] - n;
            for (size_t i = 0; i < n; i++)
                want[i] = scalar(first[i] = mixed(), second[i] = mixed());
            array(ends[place] - n, first, second, n);
            CHECK(memcmp(ends[place] - n, want, n * sizeof *want) == 0);
        }
    }
}

static float cube(float x, float unused) { return (void)unused, odd_powf(x, 3); }
static void cubes(float *dst, const float *x, const float *unused, size_t n) { (void)unused, odd_powf_array_scalar(dst, x, 3, n); }

static void directions(void)
{
    const int all[] = {FE_TOWARDZERO, FE_UPWARD, FE_DOWNWARD};
    EACH_FUNCTION(f) {
        for (int d = 0; d < 3; d++) {
            float xs[100], want[100];
            for (int i = 0; i < 100; i++)
                want[i] = f->mode(xs[i] = mixed(), (odd_mode)(ODD_TO_ZERO + d));
            fesetround(all[d]);
            errno = 0;
            for (int i = 0; i < 100; i++)
                CHECK(same(f->scalar(xs[i]), want[i]));
            f->array(xs, xs, 100);
            CHECK(memcmp(xs, want, sizeof xs) == 0 && fegetround() == all[d] && errno == 0);
            fesetround(FE_TONEAREST);
        }
    }
}

/* Each array in turn holds the inputs. All end at an unmapped page. */
static void joint(void)
{
    const int all[] = {FE_TOWARDZERO, FE_UPWARD, FE_DOWNWARD, FE_TONEAREST};
    const size_t page = (size_t)sysconf(_SC_PAGESIZE), end = page / sizeof(float);
    float *const ends[] = {fenced(page) + end, fenced(page) + end, fenced(page) + end};
    odd_sincosf_array(NULL, NULL, NULL, 0);
    for (int trial = 0; trial < 12; trial++) {
        fesetround(all[trial / 3]);
        for (size_t n = 0; n <= 1000; n += n < 130 ? 1 : 87) {
            float xs[1000], sine, cosine, *const sines = ends[0] - n, *const cosines = ends[1] - n, *const src = ends[trial % 3] - n;
            for (size_t i = 0; i < n; i++)
                xs[i] = src[i] = mixed();
            odd_sincosf_array(sines, cosines, src, n);
            for (size_t i = 0; i < n; i++) {
                odd_sincosf(xs[i], &sine, &cosine);
                CHECK(same(sine, odd_sinf(xs[i])) && same(cosine, odd_cosf(xs[i])) && same(sine, sines[i]) && same(cosine, cosines[i]));
            }
        }
    }
}

#if defined(ODD_X86_VECTORS)
/* XGETBV with ECX = 1 tells whether the upper halves of the vector registers are in use. */
static void upper_halves(void)
{
    unsigned a, b, c, d;
    if (odd_active_isa() == ODD_ISA_SCALAR || !__get_cpuid_count(13, 1, &a, &b, &c, &d) || !(a & 4))
        return;
    EACH_FUNCTION(f) {
        static float xs[32];
        f->array(xs, xs, 32);
        __asm__ volatile("xgetbv" : "=a"(a), "=d"(d) : "c"(1));
        CHECK((a & 0x44) == 0);
    }
}

static void detection(void)
{
    CHECK(odd_usable(~0u, ~0u, 0xe7) == ODD_ISA_AVX512);
    CHECK(odd_usable(~0u, ~0u, 0x07) == ODD_ISA_AVX2 && odd_usable(~0u, ~0u, 0x67) == ODD_ISA_AVX2);
    CHECK(odd_usable(~0u, ~0u, 0x03) == ODD_ISA_SCALAR && odd_usable(~(1u << 12), ~0u, 0xe7) == ODD_ISA_SCALAR);
}
#endif

int main(void)
{
    rounding();
    mistakes();
    for (int isa = ODD_ISA_SCALAR; isa <= ODD_ISA_AVX512; isa++) {
        if ((int)odd_limit_isa((odd_isa)isa) != isa)
            continue;
        CHECK((int)odd_active_isa() == isa);
        arrays();
#undef F
#define F(name) pair_arrays(odd_##name##f, odd_##name##f_array);
        PAIR_FUNCTIONS
        pair_arrays(cube, cubes);
        directions();
        joint();
#if defined(ODD_X86_VECTORS)
        upper_halves();
        detection();
#endif
    }
    printf("%d faults\n", faults);
    return faults != 0;
}
