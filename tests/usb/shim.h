/* What the two halves of the preloaded library share. */
#ifndef PANELD_TESTS_USB_SHIM_H
#define PANELD_TESTS_USB_SHIM_H

#include <dlfcn.h>
#include <poll.h>

/* Declares `next`, the function that this library's `name` hides. */
#define NEXT(name)                                                                                 \
    static __typeof__(name) *_Atomic next;                                                         \
    if (!next)                                                                                     \
    next = (__typeof__(name) *)dlsym(RTLD_NEXT, #name)

/* poll(), with its timeout by the bus's clock. */
int shim_poll(struct pollfd *fds, nfds_t count, int timeout_ms);

#endif
