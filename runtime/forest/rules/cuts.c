/* The rules that need a depth-first search. A bridge is on no cycle, and a pendant, which is a
 * small subgraph that hangs on a cut vertex, can be solved by trying every subset. */
#include "forest/rules/rules.h"

enum { LARGEST_PENDANT = 10 };

typedef struct {
    int32_t time, low, next;
    int32_t entry; /* The half at this vertex towards its parent, or -1. */
} visit;

/* A pendant with its cut vertex last, small enough to try every subset. */
typedef struct {
    int size;
    uint32_t single[LARGEST_PENDANT + 1], twice[LARGEST_PENDANT + 1];
    cc_cost weights[LARGEST_PENDANT + 1];
} pendant;

static bool is_forest(const pendant *self, uint32_t kept) {
    for (uint32_t before = 0; kept != before;) {
        before = kept;
        for (int v = 0; v < self->size; v++) {
            const uint32_t near = self->single[v] & kept;
            if (!(near & (near - 1)) && !(self->twice[v] & kept)) kept &= ~(1u << v);
        }
    }
    return !kept;
}

/* The least weight that breaks the pendant's cycles, with its cut vertex kept or gone. */
static cc_cost lightest(const pendant *self, bool with_cut, uint32_t *best) {
    const uint32_t inner = (1u << (self->size - 1)) - 1,
                   all = inner | (uint32_t)with_cut << (self->size - 1);
    cc_cost least = CC_INFINITE;
    for (uint32_t taken = 0; taken <= inner; taken++) {
        cc_cost weight = 0;
        for (uint32_t rest = taken; rest && weight < least; rest &= rest - 1)
            weight += self->weights[__builtin_ctz(rest)];
        if (weight >= least || !is_forest(self, all & ~taken)) continue;
        least = weight;
        *best = taken;
    }
    return least;
}

/* If keeping the cut vertex costs the pendant nothing, the pendant is solved on its own. If it
 * costs as much as that vertex weighs, the vertex is taken. With equal weights one of the two
 * holds. Otherwise the pendant follows that vertex, which gets lighter by the difference. */
static void settle_pendant(cc_reducer *self, const int32_t *members, int count, int32_t cut) {
    pendant own = {.size = count + 1};
    bool whole = !(self->flags[cut] & CC_GONE);
    for (int i = 0; i < count; i++) {
        whole &= !(self->flags[members[i]] & CC_GONE);
        own.weights[i] = cc_core_weight(self, members[i]);
        CC_EACH_HALF_EDGE(self, members[i], h) {
            if (self->heads[h] < 0) continue;
            int j = 0;
            while (j < count && members[j] != self->heads[h]) j++;
            own.twice[i] |= own.single[i] & 1u << j;
            own.single[i] |= 1u << j;
        }
        own.single[count] |= (own.single[i] >> count & 1) << i;
        own.twice[count] |= (own.twice[i] >> count & 1) << i;
    }
    if (!whole) return;
    uint32_t if_gone = 0, if_kept = 0;
    const cc_cost without = lightest(&own, false, &if_gone), with = lightest(&own, true, &if_kept);
    cc_spend(self->heap, 20.0 * (1 << count));
    if (with < CC_INFINITE && (with == without || self->core.fixed[cut])) {
        if_gone = if_kept;
    } else if (with - without >= cc_core_weight(self, cut)) {
        cc_take_vertex(self, cut);
        return;
    } else if (!self->moves || with == CC_INFINITE) {
        return;
    }
    /* Those that make the cut vertex heavier come first, so that its weight is never negative. */
    for (int opposite = 0; opposite < 2; opposite++)
        for (int i = 0; i < count; i++)
            if ((if_gone ^ if_kept) & (opposite ? if_kept : if_gone) & 1u << i)
                cc_follow_vertex(self, members[i], cut, opposite);
    for (int i = 0; i < count; i++)
        ((if_gone & if_kept) >> i & 1 ? cc_take_vertex : cc_remove_vertex)(self, members[i]);
}

/* Tarjan's low points, with the recursion's state in arrays. Pendants are settled afterwards, so
 * that the search sees one graph. */
void cc_rule_cuts(cc_reducer *self) {
    const int32_t size = self->core.size;
    visit *at = CC_ZEROS(self->heap, visit, size);
    int32_t *by_time = CC_NEW(self->heap, int32_t, size), clock = 0;
    typedef struct {
        int32_t first, count, cut;
    } hanging;
    CC_LIST(hanging) pendants = {0};
    for (int32_t root = 0; root < size; root++) {
        if (at[root].time) continue;
        at[root].entry = -1;
        for (int32_t v = root; v >= 0;) {
            if (!at[v].time) {
                by_time[clock] = v;
                at[v].time = at[v].low = ++clock;
                at[v].next = self->starts[v];
            }
            if (at[v].next < self->ends[v]) {
                const int32_t h = at[v].next++, u = self->heads[h];
                if (u < 0 || h == at[v].entry) continue;
                if (at[u].time) {
                    at[v].low = CC_MIN(at[v].low, at[u].time);
                } else {
                    at[u].entry = self->mates[h];
                    v = u;
                }
                continue;
            }
            const int32_t entry = at[v].entry, parent = entry < 0 ? -1 : self->heads[entry];
            if (parent < 0) break;
            const hanging below = {at[v].time - 1, clock - at[v].time + 1, parent};
            if (at[v].low == at[v].time)
                cc_remove_edge(self, v, entry);
            else if (at[v].low >= at[parent].time && below.count <= LARGEST_PENDANT)
                CC_PUSH(self->heap, pendants, below);
            at[parent].low = CC_MIN(at[parent].low, at[v].low);
            v = parent;
        }
    }
    for (size_t i = 0; i < pendants.count; i++)
        settle_pendant(self, by_time + pendants.items[i].first, pendants.items[i].count,
                       pendants.items[i].cut);
    cc_free(self->heap, pendants.items);
    cc_free(self->heap, by_time);
    cc_free(self->heap, at);
    cc_drain(self);
}
