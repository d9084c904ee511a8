/* Debian has no C library for big-endian AArch64. Its headers serve, but for this file. */
