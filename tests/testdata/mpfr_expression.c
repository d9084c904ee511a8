/* Evaluates an expression with MPFR. Usage: mpfr_expression WORD... <INPUTS
   The words are in postfix order, and the inputs are float32 patterns in hexadecimal. For each input it prints two doubles that
   enclose the result. They are equal if no operation was inexact. If the result changes with the precision, it prints "? ?". */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "mpfr_functions.h"

#define F(name) {#name, mpfr_##name},
static const struct { const char *name; int (*compute)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t); } unary[] = {FUNCTIONS F(neg) F(abs)};
static const struct { const char *name; int (*compute)(mpfr_ptr, mpfr_srcptr, mpfr_srcptr, mpfr_rnd_t); } binary[] = {
    F(add) F(sub) F(mul) F(div) F(pow) F(min) F(max)};

enum { deepest = 32 };

/* Each value on the stack is NaN if an operand was, and is doubtful if one was, or if it has left MPFR's own range. */
static struct item { mpfr_t value; int inexact, doubtful; } stack[deepest], *top;

static void apply(const char *word, float x, mpfr_prec_t bits)
{
    mpfr_t y;
    int inexact = 0, taken = 0;
    mpfr_init2(y, bits);
    mpfr_clear_flags();
    for (size_t i = 0; i < sizeof unary / sizeof *unary; i++)
        if (strcmp(word, unary[i].name) == 0) {
            /* A huge angle is not worth reducing, nor a huge argument of the error and gamma functions worth computing. */
            if (mpfr_regular_p(top[-1].value) && mpfr_get_exp(top[-1].value) > 200 && strncmp(word, "log", 3) != 0)
                top[-1].doubtful = 1;
            inexact = top[-1].doubtful || unary[i].compute(y, top[-1].value, MPFR_RNDZ), taken = 1;
        }
    for (size_t i = 0; i < sizeof binary / sizeof *binary; i++)
        if (strcmp(word, binary[i].name) == 0)
            inexact = binary[i].compute(y, top[-2].value, top[-1].value, MPFR_RNDN), taken = 2;
    if (strcmp(word, "where") == 0) { /* of x < bound, yes and no */
        top[-3] = top[mpfr_cmp_d(top[-3].value, x) > 0 ? -2 : -1];
        top -= 2;
        return;
    }
    if (taken == 0)
        inexact = strcmp(word, "x") == 0 ? mpfr_set_flt(y, x, MPFR_RNDN) : strcmp(word, "pi") == 0 ? mpfr_const_pi(y, MPFR_RNDN) :
            mpfr_strtofr(y, word, NULL, 10, MPFR_RNDN);
    struct item result = {{*y}, inexact != 0, mpfr_overflow_p() || mpfr_underflow_p()};
    for (; taken > 0; taken--) {
        top--;
        result.inexact |= top->inexact, result.doubtful |= top->doubtful;
        if (mpfr_nan_p(top->value))
            mpfr_set_nan(result.value);
        /* A zero, a pole or a gap that follows a rounding may be due to that alone. */
        else if (top->inexact && !mpfr_regular_p(result.value))
            result.doubtful |= !mpfr_nan_p(result.value) || mpfr_zero_p(top->value) || mpfr_integer_p(top->value);
    }
    *top++ = result;
}

static struct item evaluate(char **words, float x, mpfr_prec_t bits)
{
    for (top = stack; *words; words++)
        apply(*words, x, bits);
    return stack[0];
}

int main(int argc, char **argv)
{
    union { uint32_t bits; float value; } x;
    MPFR_DECL_INIT(gap, 64);
    (void)argc;
    while (scanf("%" SCNx32, &x.bits) == 1) {
        struct item rough = evaluate(argv + 1, x.value, 200), fine = evaluate(argv + 1, x.value, 300);
        mpfr_sub(gap, rough.value, fine.value, MPFR_RNDN);
        mpfr_div(gap, gap, fine.value, MPFR_RNDN);
        if (fine.doubtful || rough.doubtful || mpfr_nan_p(rough.value) != mpfr_nan_p(fine.value) ||
            (mpfr_regular_p(gap) && mpfr_get_exp(gap) > -100))
            puts("? ?");
        else {
            mpfr_mul_2si(gap, fine.value, -100, MPFR_RNDN);
            mpfr_abs(gap, gap, MPFR_RNDN);
            mpfr_set(rough.value, fine.value, MPFR_RNDD);
            if (mpfr_regular_p(fine.value) && (fine.inexact || mpfr_min_prec(fine.value) > 53)) {
                mpfr_sub(rough.value, fine.value, gap, MPFR_RNDD);
                mpfr_add(fine.value, fine.value, gap, MPFR_RNDU);
            }
            printf("%a %a\n", mpfr_get_d(rough.value, MPFR_RNDD), mpfr_get_d(fine.value, MPFR_RNDU));
        }
    }
    return 0;
}
