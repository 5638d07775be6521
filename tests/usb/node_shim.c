#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#include "node.h"
#include "shim.h"

enum { MOST_POLLED = 64, MOST_MAPPINGS = 4096 };

static struct {
    pthread_mutex_t lock;
    void *addresses[MOST_MAPPINGS];
    int nodes[MOST_MAPPINGS];
} mappings = {.lock = PTHREAD_MUTEX_INITIALIZER};

static _Atomic long long *emulation_ns;

static bool is_node(int file)
{
    int saved = errno;
    bool is = fcntl(file, F_GETPIPE_SZ) == NODE_PIPE_BYTES;
    errno = saved;
    return is;
}

static long long thread_cpu_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return now.tv_sec * 1000000000LL + now.tv_nsec;
}

int ioctl(int fd, unsigned long request, ...)
{
    NEXT(ioctl);
    va_list arguments;
    va_start(arguments, request);
    void *argument = va_arg(arguments, void *);
    va_end(arguments);
    if (!emulation_ns)
        return next(fd, request, argument);
    long long began_ns = thread_cpu_ns();
    int result = next(fd, request, argument);
    *emulation_ns += thread_cpu_ns() - began_ns;
    return result;
}

__attribute__((constructor)) static void share_cost(void)
{
    const char *path = getenv(NODE_COST_VARIABLE);
    int file = path ? open(path, O_RDWR | O_CLOEXEC) : -1;
    if (file < 0)
        return;
    emulation_ns = mmap(NULL, sizeof *emulation_ns, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    close(file);
}

off_t lseek(int fd, off_t offset, int whence)
{
    NEXT(lseek);
    return is_node(fd) ? 0 : next(fd, offset, whence);
}

static short node_events(int node)
{
    int bell = NODE_QUIET;
    syscall(SYS_ioctl, node, FIONREAD, &bell);
    return bell == NODE_IS_GONE ? POLLERR | POLLHUP : bell == NODE_HAS_URBS ? POLLOUT : 0;
}

int poll(struct pollfd *fds, nfds_t nfds, int timeout)
{
    bool nodes[MOST_POLLED] = {false};
    for (nfds_t i = 0; i < nfds && i < MOST_POLLED; i++) {
        nodes[i] = fds[i].events == POLLOUT && is_node(fds[i].fd);
        if (nodes[i])
            fds[i].events = POLLIN;
    }
    int ready = shim_poll(fds, nfds, timeout);
    for (nfds_t i = 0; i < nfds && i < MOST_POLLED; i++) {
        if (!nodes[i])
            continue;
        fds[i].events = POLLOUT;
        if (ready > 0 && fds[i].revents && !(fds[i].revents = node_events(fds[i].fd)))
            ready--;
    }
    return ready;
}

/* Puts `now` where `before` is, and returns the node that was there, or -1. */
static int swap_mapping(const void *before, void *now, int node)
{
    int found = -1;
    pthread_mutex_lock(&mappings.lock);
    for (int i = 0; i < MOST_MAPPINGS; i++) {
        if (mappings.addresses[i] != before)
            continue;
        found = mappings.nodes[i];
        mappings.addresses[i] = now;
        mappings.nodes[i] = node;
        break;
    }
    pthread_mutex_unlock(&mappings.lock);
    return found;
}

void *mmap(void *addr, size_t len, int prot, int flags, int fd, off_t offset)
{
    NEXT(mmap);
    if (fd < 0 || !is_node(fd))
        return next(addr, len, prot, flags, fd, offset);
    char *memory = next(NULL, len, prot, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    int verdict = ioctl(fd, NODE_MAP, &(struct node_mapping){(uintptr_t)memory, len});
    if (verdict < 0) {
        munmap(memory, len);
        errno = ENOMEM;
        return MAP_FAILED;
    }
    memory[len / 2] = (char)verdict;
    swap_mapping(NULL, memory, fd);
    return memory;
}

int munmap(void *addr, size_t len)
{
    NEXT(munmap);
    int node = addr ? swap_mapping(addr, NULL, -1) : -1;
    if (node >= 0)
        ioctl(node, NODE_UNMAP, &(struct node_mapping){(uintptr_t)addr, len});
    return next(addr, len);
}
