/* Runs every array function on a thread of 128 KiB, musl's default, and prints how many KiB of that it used.
   FUNCTIONS and PAIR_FUNCTIONS list F(name) for each. */
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>

#include "oddmath.h"

enum { size = 128 << 10, guard = 1 << 20, paint = 0xa5, n = 1001 };
static float src[n], dst[n], second[n];

static void *run(void *top)
{
    *(void **)top = __builtin_frame_address(0);
#define F(name) odd_##name##f_array(dst, src, n);
    FUNCTIONS
#undef F
#define F(name) odd_##name##f_array(dst, src, dst, n);
    PAIR_FUNCTIONS
    odd_sincosf_array(dst, second, src, n);
    return NULL;
}

int main(void)
{
    unsigned char *stack = (unsigned char *)mmap(NULL, guard + size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) + guard, *top;
    pthread_attr_t attributes;
    pthread_t thread;
    for (unsigned i = 0, bits = 0; i < n; i++, bits += 0x9e3779b9)
        memcpy(src + i, &bits, sizeof bits);
    if (mprotect(stack, size, PROT_READ | PROT_WRITE))
        return 1;
    memset(stack, paint, size);
    if (pthread_attr_init(&attributes) || pthread_attr_setstack(&attributes, stack, size) ||
        pthread_create(&thread, &attributes, run, &top) || pthread_join(thread, NULL))
        return 1;
    while (*stack == paint)
        stack++;
    printf("%d\n", (int)(top - stack + 1023) / 1024);
    return 0;
}
