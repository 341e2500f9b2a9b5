#define _DEFAULT_SOURCE
#define _DARWIN_C_SOURCE
#include "base/heap.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "base/cost.h"

enum {
    HEADER = 64,
    HUGE_PAGE = 2 << 20,
    MAPPED_FROM = HUGE_PAGE / 2 + 1,
    FIRST_CHUNK = 512,
};

struct cc_allocation {
    cc_allocation *next, **link;
    size_t bytes; /* With this header. */
};

struct cc_chunk {
    cc_chunk *next;
    size_t bytes;
};

static _Thread_local jmp_buf *innermost_guard;

void cc_fail(cc_heap *heap, cc_status status) {
    int fine = CC_OK;
    atomic_compare_exchange_strong(&heap->status, &fine, status);
    _longjmp(*innermost_guard, 1);
}

jmp_buf *cc_swap_guard(jmp_buf *guard) {
    jmp_buf *outer = innermost_guard;
    innermost_guard = guard;
    return outer;
}

void cc_guard(cc_heap *heap, cc_guarded *function, void *context) {
    jmp_buf guard, *const outer = cc_swap_guard(&guard);
    if (!_setjmp(guard)) function(heap, context);
    cc_swap_guard(outer);
}

static void link_into(cc_allocation **list, cc_allocation *allocation) {
    allocation->next = *list;
    allocation->link = list;
    if (*list) (*list)->link = &allocation->next;
    *list = allocation;
}

static cc_allocation *unlink_from_list(cc_allocation *allocation) {
    *allocation->link = allocation->next;
    if (allocation->next) allocation->next->link = allocation->link;
    return allocation;
}

/* Aligned to huge pages: faulting in small ones would cost more than the arithmetic on them. */
static void *map_huge(size_t bytes) {
    char *raw =
        mmap(NULL, bytes + HUGE_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON, -1, 0);
    if (raw == MAP_FAILED) return NULL;
    size_t head = -(uintptr_t)raw % HUGE_PAGE;
    if (head) munmap(raw, head);
    munmap(raw + head + bytes, HUGE_PAGE - head);
#ifdef MADV_HUGEPAGE
    madvise(raw + head, bytes, MADV_HUGEPAGE);
#endif
    return raw + head;
}

static void give_back(cc_heap *heap, cc_allocation *allocation) {
    heap->used -= allocation->bytes;
    if (allocation->bytes >= MAPPED_FROM)
        munmap(allocation, allocation->bytes);
    else
        free(allocation);
}

/* Fresh memory can cost more than a dozen passes over it. So a freed mapping is kept as a spare,
 * which grows together with its neighbours, and from which later requests are cut. */
static void keep_as_spare(cc_heap *heap, cc_allocation *freed) {
    for (cc_allocation *spare = heap->spare, *next; spare; spare = next) {
        next = spare->next;
        cc_allocation *low = CC_MIN(spare, freed), *high = CC_MAX(spare, freed);
        if ((char *)low + low->bytes != (char *)high) continue;
        unlink_from_list(spare);
        low->bytes += high->bytes;
        freed = low;
    }
    link_into(&heap->spare, freed);
}

static cc_allocation *cut_from_spare(cc_heap *heap, size_t bytes) {
    cc_allocation *best = NULL;
    for (cc_allocation *spare = heap->spare; spare; spare = spare->next)
        if (spare->bytes >= bytes && (!best || spare->bytes < best->bytes)) best = spare;
    if (!best || best->bytes == bytes) return best ? unlink_from_list(best) : NULL;
    cc_allocation *end = (cc_allocation *)((char *)best + (best->bytes -= bytes));
    end->bytes = bytes;
    return end;
}

static cc_allocation *obtain(cc_heap *heap, size_t bytes) {
    cc_control *control = heap->control;
    size_t ceiling = control->memory_limit;
    if (bytes >= MAPPED_FROM) {
        bytes += -bytes % HUGE_PAGE;
        cc_allocation *spare = cut_from_spare(heap, bytes);
        if (spare) return spare;
        /* Spare mappings that are too small must not raise the peak. */
        if (control->peak_memory < ceiling) ceiling = control->peak_memory;
    }
    while (heap->spare && heap->used + bytes > ceiling)
        give_back(heap, unlink_from_list(heap->spare));
    if (heap->used + bytes > control->peak_memory) control->peak_memory = heap->used + bytes;
    if (heap->used + bytes > control->memory_limit) return NULL;
    cc_allocation *allocation = bytes >= MAPPED_FROM ? map_huge(bytes) : malloc(bytes);
    if (allocation) heap->used += allocation->bytes = bytes;
    return allocation;
}

void *cc_alloc(cc_heap *heap, size_t count, size_t size) {
    if (size && count > SIZE_MAX / 4 / size) cc_fail(heap, CC_OUT_OF_MEMORY);
    pthread_mutex_lock(&heap->lock);
    cc_allocation *allocation = obtain(heap, HEADER + count * size);
    if (allocation) link_into(&heap->live, allocation);
    pthread_mutex_unlock(&heap->lock);
    if (!allocation) cc_fail(heap, CC_OUT_OF_MEMORY);
    return (char *)allocation + HEADER;
}

void *cc_alloc_zero(cc_heap *heap, size_t count, size_t size) {
    return memset(cc_alloc(heap, count, size), 0, count * size);
}

void cc_free(cc_heap *heap, void *memory) {
    if (!memory) return;
    pthread_mutex_lock(&heap->lock);
    cc_allocation *allocation = unlink_from_list((cc_allocation *)((char *)memory - HEADER));
    if (allocation->bytes >= MAPPED_FROM)
        keep_as_spare(heap, allocation);
    else
        give_back(heap, allocation);
    pthread_mutex_unlock(&heap->lock);
}

void *cc_grow(cc_heap *heap, void *items, size_t *capacity, size_t count, size_t size) {
    size_t larger = count > 2 * *capacity ? count : 2 * *capacity;
    if (larger < 4) larger = 4;
    void *grown = cc_alloc(heap, larger, size);
    if (items) memcpy(grown, items, *capacity * size);
    cc_free(heap, items);
    *capacity = larger;
    return grown;
}

void cc_heap_open(cc_heap *heap, cc_control *control) {
    *heap = (cc_heap){.control = control};
    pthread_mutex_init(&heap->lock, NULL);
}

void cc_heap_close(cc_heap *heap) {
    if (heap->helpers) heap->dismiss(heap->helpers);
    while (heap->live) give_back(heap, unlink_from_list(heap->live));
    while (heap->spare) give_back(heap, unlink_from_list(heap->spare));
    pthread_mutex_destroy(&heap->lock);
}

enum { RUNNING, STOPPED, PROBED };

void cc_stop(int *flag) {
    __atomic_store_n(flag, STOPPED, __ATOMIC_RELAXED);
}

/* Change the flag only if it is `from`, and return what it was. */
static int exchange(int *flag, int from, int to) {
    __atomic_compare_exchange_n(flag, &from, to, false, __ATOMIC_RELAXED, __ATOMIC_RELAXED);
    return from;
}

bool cc_probe(int *flag) {
    return exchange(flag, RUNNING, PROBED) != RUNNING;
}

bool cc_is_stopped(int *flag) {
    return exchange(flag, PROBED, RUNNING) == STOPPED;
}

void cc_release(void *memory) {
    free(memory);
}

static void start_chunk(cc_arena *arena) {
    arena->next = (uintptr_t)(arena->chunks + 1);
    arena->end = (uintptr_t)arena->chunks + arena->chunks->bytes;
}

/* Chunks double up to one huge page. Past that, a chunk holds at least four of the request. */
void cc_arena_refill(cc_heap *heap, cc_arena *arena, size_t bytes) {
    size_t size = arena->chunks ? 2 * (arena->chunks->bytes + HEADER) : FIRST_CHUNK;
    if (size > HUGE_PAGE) size = HUGE_PAGE;
    size_t needed = bytes + 4 * HEADER;
    while (size < 4 * needed && size < 4 * HUGE_PAGE) size *= 2;
    if (size < needed) size = needed;
    cc_chunk *chunk = cc_alloc(heap, size - HEADER, 1);
    *chunk = (cc_chunk){arena->chunks, size - HEADER};
    arena->chunks = chunk;
    start_chunk(arena);
}

void cc_arena_clear(cc_heap *heap, cc_arena *arena) {
    for (cc_chunk *chunk = arena->chunks, *next; chunk; chunk = next) {
        next = chunk->next;
        cc_free(heap, chunk);
    }
    *arena = (cc_arena){0};
}

void cc_arena_reset(cc_heap *heap, cc_arena *arena) {
    if (!arena->chunks) return;
    if (arena->chunks->next) {
        cc_arena_clear(heap, &(cc_arena){.chunks = arena->chunks->next});
        arena->chunks->next = NULL;
    }
    start_chunk(arena);
}

void cc_arena_adopt(cc_arena *arena, cc_arena *other) {
    cc_chunk **tail = &arena->chunks;
    while (*tail) tail = &(*tail)->next;
    *tail = other->chunks;
    *other = (cc_arena){0};
}
