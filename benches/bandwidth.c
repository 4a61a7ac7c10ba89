/* The rate at which one core reads memory: 50 passes over an array of BYTES
 * bytes, in one stream and in four. Prints the better rate, in bytes per second.
 *
 *   cc -O3 -march=native bandwidth.c -o bandwidth && ./bandwidth BYTES */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + 1e-9 * time.tv_nsec;
}

int main(int argc, char **argv) {
  if (argc != 2) return fprintf(stderr, "usage: %s BYTES\n", argv[0]), 2;
  const size_t quarter = atof(argv[1]) / 32, count = 4 * quarter;
  uint64_t *a = malloc(8 * count);
  if (!a) return perror("malloc"), 1;
  for (size_t i = 0; i < count; i++) a[i] = i;

  double best = 0;
  for (int round = 0; round < 2; round++) {
    const double start = now();
    for (int pass = 0; pass < 50; pass++) {
      uint64_t sum = 0;
      if (round == 0)
        for (size_t i = 0; i < count; i++) sum += a[i];
      else
        for (size_t i = 0; i < quarter; i++) sum += a[i] + a[quarter + i] + a[2 * quarter + i] + a[3 * quarter + i];
      /* Makes each pass depend on the one before, so that none is optimised away. */
      ((volatile uint64_t *)a)[pass] = sum;
    }
    const double rate = 50 * 8.0 * count / (now() - start);
    if (rate > best) best = rate;
  }
  printf("%.0f\n", best);
  free(a);
}
