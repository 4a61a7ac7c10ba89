/* Preloaded into a program, this kills it just before its Nth rename, with N in CRASH_AT_RENAME.
 * Every stored file comes into place by a rename, so a test can visit each state that a kill leaves. */
#include <fcntl.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

int rename(const char *from, const char *to) {
    static atomic_int renames;
    const char *fatal = getenv("CRASH_AT_RENAME");
    if (fatal && ++renames == atoi(fatal)) raise(SIGKILL);
    return renameat(AT_FDCWD, from, AT_FDCWD, to);
}
