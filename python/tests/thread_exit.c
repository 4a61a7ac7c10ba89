/* Preloaded, this aborts a process that ends a thread while ksweep's module is on that thread's stack.
 * Whether the unwinding itself would crash depends on how the module was linked. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <execinfo.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

void pthread_exit(void *result) {
    void *frames[256];
    for (int i = backtrace(frames, 256); i-- > 0;) {
        Dl_info place;
        if (dladdr(frames[i], &place) && strstr(place.dli_fname, "ksweep/_native")) abort();
    }
    ((__typeof__(&pthread_exit))dlsym(RTLD_NEXT, "pthread_exit"))(result);
    abort();
}
