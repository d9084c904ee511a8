/* Times a function on each of many sets of inputs. Usage: cliffs LIBRARY PREFIX FUNCTION ARGUMENTS ISA ROUNDS <SETS
   A set is SIZE first arguments and then as many second ones. ISA 0 stands for the scalar function.
   Prints each set's least nanoseconds per element. */
#include <dlfcn.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

typedef ELEMENT element;

static element inputs[2][SIZE] __attribute__((aligned(64))), results[SIZE] __attribute__((aligned(64)));

static double now(void)
{
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return t.tv_sec * 1e9 + t.tv_nsec;
}

static void run(void *f, int isa, int arguments)
{
    if (isa && arguments == 1)
        ((void (*)(element *, const element *, size_t))f)(results, inputs[0], SIZE);
    else if (isa)
        ((void (*)(element *, const element *, const element *, size_t))f)(results, inputs[0], inputs[1], SIZE);
    else if (arguments == 1)
        for (int i = 0; i < SIZE; i++)
            results[i] = ((element (*)(element))f)(inputs[0][i]);
    else
        for (int i = 0; i < SIZE; i++)
            results[i] = ((element (*)(element, element))f)(inputs[0][i], inputs[1][i]);
}

int main(int argc, char **argv)
{
    void *library = argc == 7 ? dlopen(argv[1], RTLD_NOW) : NULL;
    if (!library)
        return 1;
    const int arguments = atoi(argv[4]), isa = atoi(argv[5]), rounds = atoi(argv[6]);
    char name[64];
    snprintf(name, sizeof name, "%slimit_isa", argv[2]);
    ((int (*)(int))dlsym(library, name))(isa);
    snprintf(name, sizeof name, "%s%s%s", argv[2], argv[3], isa ? "_array" : "");
    void *f = dlsym(library, name);
    while (fread(inputs, sizeof inputs, 1, stdin) == 1) {
        double best = 1e300, clock = 1e300;
        for (int round = 0; round < rounds; round++) {
            const double before = now(), start = now();
            run(f, isa, arguments);
            const double time = now() - start;
            clock = start - before < clock ? start - before : clock;
            best = time < best ? time : best;
        }
        printf("%g\n", (best > clock ? best - clock : best) / SIZE);
    }
    return 0;
}
