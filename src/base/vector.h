/* Compiles a function of plain loops for the processor's vectors. NEON needs no more than that. */
#ifndef PANELD_BASE_VECTOR_H
#define PANELD_BASE_VECTOR_H

#include <stdint.h> /* for __GLIBC__ */

/* The loader makes the choice before ThreadSanitizer is ready, and only glibc's can. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__SANITIZE_THREAD__) &&                  \
    !defined(__clang__)
#define VECTORISED __attribute__((target_clones("avx2", "default")))
#else
#define VECTORISED
#endif

#endif
