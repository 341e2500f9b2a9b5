/* On a small graph, the Russian-doll search is done before anything else has been set up. */
#include "base/parallel.h"
#include "formats/api.h"
#include "forest/api.h"
#include "forest/dolls.h"

enum { LARGEST = 64, MOST_EDGES = LARGEST * LARGEST / 2, TYPICAL_WORK = 3000 };

/* For each vertex, a bit for each neighbour that it has at least once, and at least twice. */
typedef struct {
    uint64_t once[LARGEST], twice[LARGEST], loops;
} matrix;

static void add_arc(matrix *self, int32_t u, int32_t v, bool multigraph) {
    if (multigraph) self->twice[u] |= self->once[u] & (uint64_t)1 << v;
    self->once[u] |= (uint64_t)1 << v;
}

/* A vertex with a loop is taken anyway, so it loses its edges. */
static void search(cc_heap *heap, const matrix *edges, cc_small *answer) {
    int64_t starts[LARGEST + 1] = {0};
    int32_t neighbours[2 * LARGEST * LARGEST], count = 0;
    uint64_t weights[2 * LARGEST];
    uint8_t taken[LARGEST];
    for (int32_t v = 0; v < answer->size; starts[++v] = count) {
        weights[2 * v] = 1, weights[2 * v + 1] = 0;
        uint64_t rest = edges->loops >> v & 1 ? 0 : edges->once[v] & ~edges->loops;
        for (; rest; rest &= rest - 1) {
            neighbours[count++] = __builtin_ctzll(rest);
            if (edges->twice[v] & rest & -rest) neighbours[count++] = __builtin_ctzll(rest);
        }
    }
    const cc_graph graph = {answer->size, starts, neighbours, weights};
    if (!cc_open_dolls(heap, &graph, answer->size, taken)) cc_fail(heap, CC_UNEXPLAINED);
    for (int32_t v = 0; v < answer->size; v++) answer->taken |= (uint64_t)taken[v] << v;
}

/* This reads the caller's own list, and nothing that the search has seen. */
static bool leaves_forest(const int32_t *ends, size_t count, bool multigraph, uint64_t taken) {
    int32_t leaders[LARGEST];
    uint64_t seen[LARGEST] = {0};
    cc_iota(leaders, LARGEST);
    for (; count--; ends += 2) {
        const int32_t u = CC_MIN(ends[0], ends[1]), v = CC_MAX(ends[0], ends[1]);
        if ((taken >> u | taken >> v) & 1 || (!multigraph && seen[u] >> v & 1)) continue;
        seen[u] |= (uint64_t)1 << v;
        const int32_t first = cc_leader(leaders, u), second = cc_leader(leaders, v);
        if (first == second) return false;
        leaders[first] = second;
    }
    return true;
}

static cc_status attempt(cc_control control, const matrix *edges, cc_small *answer) {
    return CC_WITH_HEAP(&control, search(heap, edges, answer));
}

cc_small cc_solve_small(const cc_control *control, int32_t size, const int32_t *ends, size_t count,
                        bool multigraph) {
    if (size > LARGEST) return (cc_small){CC_TOO_WIDE};
    matrix edges = {0};
    for (const int32_t *end = ends; end < ends + 2 * count; end += 2) {
        if (end[0] == end[1])
            edges.loops |= (uint64_t)1 << *end;
        else
            add_arc(&edges, end[0], end[1], multigraph),
                add_arc(&edges, end[1], end[0], multigraph);
    }
    cc_small answer = {CC_OK, size, 0, __builtin_popcountll(edges.loops), edges.loops};
    for (int32_t v = 0; v < size && !multigraph; v++)
        answer.edges += __builtin_popcountll(edges.once[v] >> v);
    for (size_t i = 0; i < count && multigraph; i++) answer.edges += ends[2 * i] != ends[2 * i + 1];
    answer.status = attempt(*control, &edges, &answer);
    if (!answer.status && !leaves_forest(ends, count, multigraph, answer.taken))
        answer.status = CC_UNEXPLAINED;
    return answer;
}

typedef struct {
    cc_control control;
    const char **starts;
    bool multigraph;
    cc_small *answers;
} batch;

static void solve_code(void *context, int thread, size_t index) {
    const batch *self = context;
    const char *code = self->starts[index];
    cc_small *answer = self->answers + index;
    int32_t ends[2 * MOST_EDGES];
    int64_t size;
    const int64_t count =
        cc_decode_graph6(code, self->starts[index + 1] - code - 1, &size, ends, MOST_EDGES);
    answer->status = CC_TOO_WIDE;
    if (count < 0 || count > MOST_EDGES) return;
    *answer = cc_solve_small(&self->control, (int32_t)size, ends, count, self->multigraph);
    if (!self->multigraph && answer->edges + answer->loops < count) answer->status = CC_TOO_WIDE;
}

static void solve_codes(cc_heap *heap, const char *codes, size_t count, batch self) {
    self.starts = CC_NEW(heap, const char *, count + 1);
    self.starts[0] = codes;
    for (size_t i = 1; i <= count; self.starts[i++] = codes)
        while (*codes++ != '\n') continue;
    cc_parallel(heap, heap->control->threads, count, (double)TYPICAL_WORK * count, solve_code,
                &self);
}

cc_status cc_solve_codes(cc_control *control, const char *codes, size_t count, bool multigraph,
                         cc_small *answers) {
    return CC_WITH_HEAP(
        control, solve_codes(heap, codes, count, (batch){*control, NULL, multigraph, answers}));
}
