/* Preloaded, this refuses the allocations numbered FAIL_FROM to FAIL_TO, from 1, and creates the
 * file FAIL_MARK when it does. */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>
#include <unistd.h>

static long first, last;
static const char *mark;
static atomic_long count;

__attribute__((constructor)) static void read_settings(void)
{
    const char *from = getenv("FAIL_FROM"), *to = getenv("FAIL_TO");
    mark = getenv("FAIL_MARK");
    first = from ? strtol(from, NULL, 10) : 0;
    last = to ? strtol(to, NULL, 10) : first;
}

static bool is_refused(void)
{
    if (!mark)
        return false;
    long number = ++count;
    if (number < first || number > last)
        return false;
    close(open(mark, O_WRONLY | O_CREAT, 0600));
    errno = ENOMEM;
    return true;
}

void *realloc(void *ptr, size_t size)
{
    static void *(*_Atomic next)(void *, size_t);
    if (!next)
        next = (void *(*)(void *, size_t))dlsym(RTLD_NEXT, "realloc");
    return is_refused() ? NULL : next(ptr, size);
}

void *malloc(size_t size)
{
    static void *(*_Atomic next)(size_t);
    if (!next)
        next = (void *(*)(size_t))dlsym(RTLD_NEXT, "malloc");
    return is_refused() ? NULL : next(size);
}

void *calloc(size_t nmemb, size_t size)
{
    static void *(*_Atomic next)(size_t, size_t);
    if (!next)
        next = (void *(*)(size_t, size_t))dlsym(RTLD_NEXT, "calloc");
    return is_refused() ? NULL : next(nmemb, size);
}
