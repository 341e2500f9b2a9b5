/* A room's api.h holds what Python calls. cffi reads it too, skipping the preprocessor lines. */
#ifndef CC_BASE_API_H
#define CC_BASE_API_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum {
    CC_OK,
    CC_STOPPED,       /* The caller set cc_control.stop. */
    CC_OUT_OF_MEMORY, /* The memory limit, or the machine's, was reached. */
    CC_OUT_OF_WORK,   /* The work limit was reached. */
    CC_TOO_WIDE,      /* There are more positions than a key can hold. */
    CC_OVERFLOW,      /* A dense table needs wider entries. */
    CC_UNEXPLAINED,   /* Recovery found no source for an entry, which is a bug. */
    CC_UNLUCKY        /* A random value was a root. Another seed will do. */
} cc_status;

/* Limits in, measurements out. Work is counted in nominal nanoseconds and never by the clock, so
 * that a run can be repeated exactly. */
typedef struct {
    int *stop; /* Another thread may set this flag at any time. */
    size_t memory_limit;
    double work_limit;
    int threads, isa;
    const double *tuning; /* A value for each line of tunables.h. */

    size_t peak_memory; /* On CC_OUT_OF_MEMORY, including the request that failed. */
    double work;
    size_t progress; /* Of a program, the steps' instructions that have been begun. */

    /* How often a program took the engine's fast paths. */
    size_t tiles;                  /* Parts of tables that went through passes on their own. */
    size_t union_tiles;            /* Those of them that were parts of a union. */
    size_t thinned;                /* How often half of the checkpoints were dropped. */
    size_t overwritten;            /* Tables whose memory served the next one. */
    size_t graded;                 /* Groups of blocks of which a union computed one half. */
    size_t normalised, transposed; /* Dense tables whose base was raised, or whose lanes changed. */
    size_t spread;                 /* Dense unions with terms in the lanes. */
} cc_control;

typedef struct {
    const char *name;
    double value;
} cc_tunable;

/* A line of tunables.h, or NULL past the last. */
const cc_tunable *cc_tunable_at(int index);

enum { CC_PORTABLE, CC_AVX2, CC_AVX512, CC_NEON, CC_ISA_COUNT };

bool cc_isa_supported(int isa);

/* Set the flag that cc_control.stop points to. */
void cc_stop(int *flag);

/* Mark the flag until C next looks at it, and tell whether the last mark was still there. A test
 * finds loops that never look in this way. */
bool cc_probe(int *flag);

void cc_release(void *memory);

#endif
