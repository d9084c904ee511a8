/* As much of a C library as the driver of "emit verify" uses, for Linux on AArch64 in either byte order. */
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

int main(int argc, char **argv);

static void system_call(long number, long a, long b, long c)
{
    register long x8 __asm__("x8") = number, x0 __asm__("x0") = a, x1 __asm__("x1") = b, x2 __asm__("x2") = c;
    __asm__ volatile("svc 0" : "+r"(x0) : "r"(x8), "r"(x1), "r"(x2) : "memory");
}

void start(long *stack) { system_call(93, main((int)stack[0], (char **)(stack + 1)), 0, 0); }
__asm__(".text\n.globl _start\n_start: mov x0, sp\nb start");

int strcmp(const char *a, const char *b)
{
    for (; *a && *a == *b; a++)
        b++;
    return *a - *b;
}

unsigned long long strtoull(const char *text, char **end, int base)
{
    unsigned long long n = 0;
    (void)end;
    while (*text)
        n = n * (unsigned)base + (unsigned)(*text++ - '0');
    return n;
}

/* The format is always a word in two parts, and a number in hexadecimal. */
int printf(const char *format, ...)
{
    char line[64];
    long n = 0;
    va_list args;
    va_start(args, format);
    for (int part = 0; part < 2; part++)
        for (const char *word = va_arg(args, const char *); *word; word++)
            line[n++] = *word;
    const uint64_t number = va_arg(args, uint64_t);
    va_end(args);
    line[n++] = ' ';
    for (int shift = 60; shift >= 0; shift -= 4)
        line[n++] = "0123456789abcdef"[number >> shift & 15];
    line[n++] = '\n';
    system_call(64, 1, (long)line, n);
    return (int)n;
}

int fesetround(int direction)
{
    __asm__ volatile("msr fpcr, %0" : : "r"((long)direction));
    return 0;
}

int fesetenv(const void *environment)
{
    (void)environment;
    return fesetround(0);
}

int fegetround(void)
{
    long controls;
    __asm__ volatile("mrs %0, fpcr" : "=r"(controls));
    return (int)controls & 0xc00000;
}
