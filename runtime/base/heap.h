/* Memory with a limit, and one way out of any computation.
 *
 * Allocation never returns NULL. A limit unwinds to the innermost cc_guard of its thread, and the
 * heap frees whatever is left when the call from Python ends, so no caller has an error path. */
#ifndef CC_HEAP_H
#define CC_HEAP_H

#include <pthread.h>
#include <setjmp.h>
#include <stdatomic.h>

#include "base/api.h"

typedef struct cc_allocation cc_allocation;
typedef struct cc_helper cc_helper;

typedef struct {
    cc_control *control;
    pthread_mutex_t lock;
    cc_allocation *live, *spare; /* Spare mappings are reused, which saves their page faults. */
    size_t used;
    atomic_int status;
    cc_helper *helpers; /* The threads of parallel.c, and what ends them. */
    void (*dismiss)(cc_helper *helpers);
} cc_heap;

typedef void cc_guarded(cc_heap *heap, void *context);

void cc_heap_open(cc_heap *heap, cc_control *control);
void cc_heap_close(cc_heap *heap);

/* Make `guard` this thread's innermost, and return the one that was. */
jmp_buf *cc_swap_guard(jmp_buf *guard);

/* Run a statement with a `heap` of its own, and give its status. */
#define CC_WITH_HEAP(control, ...)                                                                 \
    ({                                                                                             \
        cc_heap heap[1];                                                                           \
        cc_heap_open(heap, control);                                                               \
        jmp_buf guard, *const outer_guard = cc_swap_guard(&guard);                                 \
        if (!_setjmp(guard)) __VA_ARGS__;                                                          \
        cc_swap_guard(outer_guard);                                                                \
        cc_heap_close(heap);                                                                       \
        (cc_status) heap->status;                                                                  \
    })

/* The same within `outer`, for at most `allowed` work. To run out leaves `outer` as it was. */
#define CC_ATTEMPT(outer, allowed, ...)                                                            \
    ({                                                                                             \
        cc_control attempt = *(outer)->control;                                                    \
        attempt.memory_limit -= (outer)->used;                                                     \
        attempt.peak_memory = attempt.work = 0;                                                    \
        attempt.work_limit = allowed;                                                              \
        CC_WITH_HEAP(&attempt, __VA_ARGS__);                                                       \
        cc_spend(outer, attempt.work);                                                             \
    })

/* Run a function on this thread. If it fails, heap->status says so. */
void cc_guard(cc_heap *heap, cc_guarded *function, void *context);

_Noreturn void cc_fail(cc_heap *heap, cc_status status);

/* Whether the flag asks to stop. If it is only a probe, this clears it. */
bool cc_is_stopped(int *flag);

/* Unwind if the caller asked to stop, or another thread has failed. */
static inline void cc_poll(cc_heap *heap) {
    if ((__atomic_load_n(heap->control->stop, __ATOMIC_RELAXED) &&
         cc_is_stopped(heap->control->stop)) ||
        atomic_load_explicit(&heap->status, memory_order_relaxed))
        cc_fail(heap, CC_STOPPED);
}

/* Account for work. Only the thread that owns the heap may call this. */
static inline void cc_spend(cc_heap *heap, double work) {
    if ((heap->control->work += work) > heap->control->work_limit) cc_fail(heap, CC_OUT_OF_WORK);
    cc_poll(heap);
}

void *cc_alloc(cc_heap *heap, size_t count, size_t size);
void *cc_alloc_zero(cc_heap *heap, size_t count, size_t size);
void cc_free(cc_heap *heap, void *memory);
void *cc_grow(cc_heap *heap, void *items, size_t *capacity, size_t count, size_t size);

#define CC_NEW(heap, type, count) ((type *)cc_alloc(heap, count, sizeof(type)))
#define CC_ZEROS(heap, type, count) ((type *)cc_alloc_zero(heap, count, sizeof(type)))

/* A growable array, empty when zeroed. */
#define CC_LIST(type)                                                                              \
    struct {                                                                                       \
        type *items;                                                                               \
        size_t count, capacity;                                                                    \
    }
#define CC_RESERVE(heap, list, wanted)                                                             \
    ((wanted) > (list).capacity                                                                    \
         ? (void)((list).items =                                                                   \
                      cc_grow(heap, (list).items, &(list).capacity, wanted, sizeof *(list).items)) \
         : (void)0)
#define CC_PUSH(heap, list, ...)                                                                   \
    (CC_RESERVE(heap, list, (list).count + 1), (list).items[(list).count] = (__VA_ARGS__),         \
     (void)(list).count++)

#define CC_EACH(list, item)                                                                        \
    for (__typeof__(*(list).items) *item = (list).items; item != (list).items + (list).count;      \
         item++)

/* A bump allocator, empty when zeroed. */
typedef struct cc_chunk cc_chunk;
typedef struct {
    cc_chunk *chunks;
    uintptr_t next, end;
} cc_arena;

void cc_arena_refill(cc_heap *heap, cc_arena *arena, size_t bytes);
void cc_arena_reset(cc_heap *heap, cc_arena *arena); /* Keeps the newest chunk. */
void cc_arena_clear(cc_heap *heap, cc_arena *arena);
void cc_arena_adopt(cc_arena *arena, cc_arena *other);

/* Anything that can fill a cache line starts on one. */
static inline void *cc_take(cc_heap *heap, cc_arena *arena, size_t bytes) {
    uintptr_t slack = bytes >= 64 ? 63 : 15;
    if (((arena->next + slack) & ~slack) + bytes >= arena->end) cc_arena_refill(heap, arena, bytes);
    uintptr_t start = (arena->next + slack) & ~slack;
    arena->next = start + bytes;
    return (void *)start;
}

#define CC_TAKE(heap, arena, type, count) ((type *)cc_take(heap, arena, (count) * sizeof(type)))

#endif
