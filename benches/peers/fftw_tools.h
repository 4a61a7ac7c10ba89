/* What the two sine-spectral peers share. */
#include <fftw3.h>
#include <stdlib.h>

static double *zeros(int n) {
  double *p = fftw_alloc_real(n);
  for (int i = 0; i < n; i++) p[i] = 0;
  return p;
}

/* Plans patiently, and keeps what FFTW learns in the file $FFTW_WISDOM. A run that is not timed
 * may set $FFTW_ESTIMATE, and then does not wait for that. */
static void plan(int n, double *grid, double *modes, fftw_plan *to_grid, fftw_plan *to_modes) {
  const unsigned effort = getenv("FFTW_ESTIMATE") ? FFTW_ESTIMATE : FFTW_PATIENT;
  const char *wisdom = effort == FFTW_PATIENT ? getenv("FFTW_WISDOM") : NULL;
  if (wisdom) fftw_import_wisdom_from_filename(wisdom);
  *to_grid = fftw_plan_dft_c2r_1d(n, (fftw_complex *)modes, grid, effort);
  *to_modes = fftw_plan_dft_r2c_1d(n, grid, (fftw_complex *)modes, effort);
  if (wisdom) fftw_export_wisdom_to_filename(wisdom);
}
