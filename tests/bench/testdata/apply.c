/* Usage: apply FUNCTION FILE. The file holds pairs of doubles, and this writes glibc's result for each. A function of one
   argument ignores the second, since both travel in registers. */
#include <dlfcn.h>
#include <stdio.h>

int main(int argc, char **argv)
{
    double (*f)(double, double) = (double (*)(double, double))dlsym(dlopen("libm.so.6", RTLD_NOW), argv[argc - 2]);
    FILE *inputs = fopen(argv[argc - 1], "rb");
    if (!f || !inputs)
        return 1;
    for (double x[2]; fread(x, sizeof x, 1, inputs) == 1;) {
        const double y = f(x[0], x[1]);
        fwrite(&y, sizeof y, 1, stdout);
    }
    return 0;
}
