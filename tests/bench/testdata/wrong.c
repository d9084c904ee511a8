/* Prints how many of its 2^32 results a glibc function rounds wrongly, or nothing if glibc lacks it.
   Usage: wrong FUNCTION. It must be linked so that it exports the emitted library. */
#include <dlfcn.h>
#include <stdint.h>
#include <stdio.h>

int main(int argc, char **argv)
{
    static union { float value; uint32_t bits; } src[4096], want[4096], got;
    char name[64];
    snprintf(name, sizeof name, "%sf", argv[argc - 1]);
    float (*peer)(float) = (float (*)(float))dlsym(dlopen("libm.so.6", RTLD_NOW), name);
    snprintf(name, sizeof name, "odd_%sf_array", argv[argc - 1]);
    void (*exact)(void *, const void *, size_t) = (void (*)(void *, const void *, size_t))dlsym(dlopen(NULL, RTLD_NOW), name);
    if (!peer || !exact)
        return !exact;
    unsigned long long wrong = 0;
    for (uint64_t first = 0; first >> 32 == 0; first += 4096) {
        for (uint32_t i = 0; i < 4096; i++)
            src[i].bits = (uint32_t)first + i;
        exact(want, src, 4096);
        for (uint32_t i = 0; i < 4096; i++) {
            got.value = peer(src[i].value);
            wrong += got.bits != want[i].bits && (got.value == got.value || want[i].value == want[i].value);
        }
    }
    printf("%llu\n", wrong);
    return 0;
}
