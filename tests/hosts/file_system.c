/* Makes a local disk behave as a cluster's file system does. Preload it, with IMITATE set to one of:
 *
 *   local-flock   flock keeps no one out, as between the nodes of GPFS
 *   local-locks   neither does fcntl between hosts, as on Lustre with `localflock`
 *   no-locks      both fail, as on Lustre with `noflock`
 *   lost-locks    fcntl fails on a case's lock alone, as when NFS loses its lock daemon during a run
 *   only-rename   every lock and every sync fails, with the error whose number is in ERROR
 *   nfs-lookups   a file once missed stays missing until its folder is opened, as on NFS
 */
#define _GNU_SOURCE
#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#define REAL(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))

static bool imitates(const char *kind) {
    const char *chosen = getenv("IMITATE");
    return chosen && strcmp(chosen, kind) == 0;
}

static int fail(int error) {
    errno = error;
    return -1;
}

static int chosen_error(void) { return atoi(getenv("ERROR")); }

int fsync(int file) { return imitates("only-rename") ? fail(chosen_error()) : REAL(fsync)(file); }

int fdatasync(int file) { return imitates("only-rename") ? fail(chosen_error()) : REAL(fdatasync)(file); }

static bool is_lock_of_case(int file) {
    char link[64], path[4096] = "";
    snprintf(link, sizeof link, "/proc/self/fd/%d", file);
    return readlink(link, path, sizeof path - 1) > 0 && strstr(path, "/claim.lock");
}

int flock(int file, int operation) {
    if (imitates("only-rename")) return fail(chosen_error());
    if (imitates("no-locks")) return fail(ENOSYS);
    return imitates("nfs-lookups") ? REAL(flock)(file, operation) : 0;
}

int fcntl(int file, int command, ...) {
    va_list rest;
    va_start(rest, command);
    void *argument = va_arg(rest, void *);
    va_end(rest);
    if (command == F_OFD_GETLK || command == F_OFD_SETLK || command == F_OFD_SETLKW) {
        if (imitates("no-locks")) return fail(ENOSYS);
        if (imitates("only-rename")) return fail(chosen_error());
        if (imitates("lost-locks") && is_lock_of_case(file)) return fail(ENOLCK);
        if (imitates("local-locks")) {
            /* Each host locks a byte of its own. */
            char host[256] = "";
            gethostname(host, sizeof host - 1);
            struct flock *lock = argument;
            lock->l_len = 1;
            for (const char *letter = host; *letter; letter++) lock->l_start += *letter;
        }
    }
    return REAL(fcntl)(file, command, argument);
}

/* The records that this process has missed. */
static char *missed[4096];
static const size_t slots = sizeof missed / sizeof *missed;
static pthread_mutex_t guard = PTHREAD_MUTEX_INITIALIZER;

int open64(const char *path, int flags, ...) {
    va_list rest;
    va_start(rest, flags);
    mode_t mode = va_arg(rest, mode_t);
    va_end(rest);
    const char *name = strrchr(path, '/');
    if (!imitates("nfs-lookups") || !name || strcmp(name, "/result.json") != 0) return REAL(open64)(path, flags, mode);

    pthread_mutex_lock(&guard);
    bool known = false;
    size_t empty = 0;
    for (size_t i = 0; i < slots; i++) {
        known |= missed[i] && strcmp(missed[i], path) == 0;
        if (!missed[i]) empty = i;
    }
    int file = known ? fail(ENOENT) : REAL(open64)(path, flags, mode), error = errno;
    if (file < 0 && error == ENOENT && !known) missed[empty] = strdup(path);
    pthread_mutex_unlock(&guard);
    errno = error;
    return file;
}

DIR *opendir(const char *path) {
    const char *folder = strncmp(path, "./", 2) == 0 ? path + 2 : path;
    size_t length = strlen(folder);
    pthread_mutex_lock(&guard);
    for (size_t i = 0; i < slots; i++) {
        if (missed[i] && strncmp(missed[i], folder, length) == 0 && strrchr(missed[i], '/') == missed[i] + length) {
            free(missed[i]);
            missed[i] = NULL;
        }
    }
    pthread_mutex_unlock(&guard);
    return REAL(opendir)(path);
}
