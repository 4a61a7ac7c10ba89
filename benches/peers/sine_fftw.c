/* Baseline: sine-spectral SBDF4 for u_t + u u_x + u_xx + u_xxxx = 0 on [0, L], u = u_xx = 0 at both ends.
 * It needs l = r = 0, where the problem is an odd periodic one; a step is two real FFTs of length N.
 *
 *   cc -O3 -march=native sine_fftw.c -lfftw3 -lm -o sine_fftw
 *   ./sine_fftw L N h steps [seed stride out.f64]
 *
 * Prints CPU microseconds per step. With a file name, it appends the N sine coefficients
 * (index m is the amplitude of sin(m pi x / L)) every `stride` steps. N must be even.
 * If $SINE_START names a file of such coefficients, it starts from those. If $SINE_HISTORY names one
 * with three more such states, they replace the results of the first three steps, as an exact start-up. */
#include <fftw3.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "fftw_tools.h"

int main(int argc, char **argv) {
  if (argc != 5 && argc != 8) return fprintf(stderr, "usage: %s L N h steps [seed stride out.f64]\n", argv[0]), 2;
  const double L = atof(argv[1]), delta = 12 * atof(argv[3]) / 25;
  const int N = atoi(argv[2]), stride = argc == 8 ? atoi(argv[6]) : 0;
  const long steps = atol(argv[4]);
  FILE *out = stride ? fopen(argv[7], "wb") : NULL;
  srand48(stride ? atoi(argv[5]) : 1);

  double *v[4], *f[4], *u = zeros(N), *gain = zeros(N), *k = zeros(N), *cs = zeros(N), *sn = zeros(N);
  double *z = zeros(N + 2);
  fftw_plan to_grid, to_modes;
  plan(N, u, z, &to_grid, &to_modes);
  for (int s = 0; s < 4; s++) v[s] = zeros(N + 1), f[s] = zeros(N + 1);
  for (int m = 1; m < N; m++) {
    double q = M_PI * m / L, amplitude = q < 1 ? (2 * drand48() - 1) * 1e-2 / sqrt(L) : 0;
    gain[m] = 1 / (1 - delta * q * q + delta * q * q * q * q);
    k[m] = delta * q / (4 * N);
    cs[m] = cos(M_PI * m / (2 * N)), sn[m] = sin(M_PI * m / (2 * N));
    for (int s = 0; s < 4; s++) v[s][m] = amplitude;
  }

  FILE *from = getenv("SINE_START") ? fopen(getenv("SINE_START"), "rb") : NULL;
  for (int s = 0; from && s < 4; s++) {
    rewind(from);
    if (fread(v[s], sizeof(double), N, from) == 0) return fprintf(stderr, "$SINE_START is empty\n"), 2;
  }

  FILE *history = getenv("SINE_HISTORY") ? fopen(getenv("SINE_HISTORY"), "rb") : NULL;

  clock_t start = clock();
  for (long step = 1; step <= steps; step++) {
    double *restrict v0 = v[0], *restrict v1 = v[1], *restrict v2 = v[2], *restrict v3 = v[3];
    double *restrict f0 = f[0], *restrict f1 = f[1], *restrict f2 = f[2], *restrict f3 = f[3];
    /* Cosine transforms through half-sample twiddles; squaring hides their signs and ordering. */
    z[0] = z[1] = 0;
    for (int m = 1; m <= N / 2; m++) {
      z[2 * m] = cs[m] * v0[N - m] + sn[m] * v0[m];
      z[2 * m + 1] = sn[m] * v0[N - m] - cs[m] * v0[m];
    }
    fftw_execute(to_grid);
    for (int j = 0; j < N; j++) u[j] *= u[j];
    fftw_execute(to_modes);
    for (int m = 1; m <= N / 2; m++) f0[m] = k[m] * (cs[m] * z[2 * m] + sn[m] * z[2 * m + 1]);
    for (int m = 1; m < N / 2; m++) f0[N - m] = k[N - m] * (sn[m] * z[2 * m] - cs[m] * z[2 * m + 1]);
    for (int m = 1; m < N; m++)
      v3[m] = gain[m] * (48. / 25 * v0[m] - 36. / 25 * v1[m] + 16. / 25 * v2[m] - 3. / 25 * v3[m] +
                         4 * f0[m] - 6 * f1[m] + 4 * f2[m] - f3[m]);
    v[0] = v3, v[1] = v0, v[2] = v1, v[3] = v2;
    f[0] = f3, f[1] = f0, f[2] = f1, f[3] = f2;
    if (history && step < 4 && fread(v[0], sizeof(double), N, history) != (size_t)N)
      return fprintf(stderr, "$SINE_HISTORY is too short\n"), 2;
    if (out && step % stride == 0) fwrite(v[0], sizeof(double), N, out);
  }
  double seconds = (double)(clock() - start) / CLOCKS_PER_SEC, energy = 0;
  for (int m = 1; m < N; m++) energy += v[0][m] * v[0][m] / 2;
  printf("%.3f us/step  rms %.6f\n", 1e6 * seconds / steps, sqrt(energy));
  return out ? fclose(out) : 0;
}
