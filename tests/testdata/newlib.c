/* Lets a program that is built for a Cortex-M, with newlib and -nostartfiles, run under qemu-arm. It passes newlib's
   system calls to Linux. */
#include <stddef.h>
#include <stdlib.h>

static int linux_call(int number, const void *a, const void *b, size_t c)
{
    register const void *r0 __asm__("r0") = a, *r1 __asm__("r1") = b;
    register size_t r2 __asm__("r2") = c;
    __asm__ volatile("mov ip, r7\n mov r7, %3\n svc 0\n mov r7, ip" : "+r"(r0) : "r"(r1), "r"(r2), "r"(number) : "ip", "memory");
    return (int)r0 < 0 ? -1 : (int)r0;
}

void _exit(int status) { for (;;) linux_call(1, (void *)status, 0, 0); }
int _read(int file, void *to, size_t n) { return linux_call(3, (void *)file, to, n); }
int _write(int file, const void *from, size_t n) { return linux_call(4, (void *)file, from, n); }
int _open(const char *path) { return linux_call(5, path, 0, 0); } /* only to read */
int _close(int file) { return linux_call(6, (void *)file, 0, 0); }
int _lseek(void) { return -1; }
int _fstat(void) { return -1; }
int _isatty(void) { return 0; }
int _kill(void) { return -1; }
int _getpid(void) { return 1; }
void _fini(void) {}

void *_sbrk(size_t more)
{
    static long long heap[1 << 14];
    static size_t used;
    return used + more > sizeof heap ? (void *)-1 : (char *)heap + (used += more) - more;
}

int main(int argc, char **argv);

void start(int *stack) { exit(main(stack[0], (char **)(stack + 1))); }

__attribute__((naked)) void _start(void) { __asm__("mov r0, sp\n b start"); }
