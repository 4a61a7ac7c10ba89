/* Every stored file comes into place by a rename, so a signal there meets a known state of the folder.
 * Preloaded into a program, this sends it SIGKILL before the rename whose number is in KILL_AT_RENAME,
 * and SIGTERM before a rename to a path that holds the text in STOP_AT_FILE. */
#include <fcntl.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int rename(const char *from, const char *to) {
    static atomic_int renames;
    const char *number = getenv("KILL_AT_RENAME"), *name = getenv("STOP_AT_FILE");
    if (number && ++renames == atoi(number)) raise(SIGKILL);
    if (name && strstr(to, name)) raise(SIGTERM);
    return renameat(AT_FDCWD, from, AT_FDCWD, to);
}
