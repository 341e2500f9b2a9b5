/* A binary heap. Entries are never updated: a vertex is pushed again with its new score. */
#ifndef CC_QUEUE_H
#define CC_QUEUE_H

#include "base/heap.h"

typedef struct {
    uint64_t score;
    int32_t vertex;
} cc_entry;

typedef CC_LIST(cc_entry) cc_queue;

static inline void cc_queue_push(cc_heap *heap, cc_queue *queue, cc_entry entry) {
    CC_PUSH(heap, *queue, entry);
    size_t i = queue->count - 1;
    for (; i && queue->items[(i - 1) / 2].score > entry.score; i = (i - 1) / 2)
        queue->items[i] = queue->items[(i - 1) / 2];
    queue->items[i] = entry;
}

static inline cc_entry cc_queue_pop(cc_queue *queue) {
    cc_entry *items = queue->items, top = items[0], last = items[--queue->count];
    size_t i = 0;
    for (size_t child; (child = 2 * i + 1) < queue->count; i = child) {
        child += child + 1 < queue->count && items[child + 1].score < items[child].score;
        if (items[child].score >= last.score) break;
        items[i] = items[child];
    }
    items[i] = last;
    return top;
}

#endif
