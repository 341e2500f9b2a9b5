/* What a generated file gives the engine for dense tables: one spec's kernels in one ring. Sizes
 * and offsets are in bytes, and kernels work on whole, aligned vectors. */
#ifndef CC_DENSE_H
#define CC_DENSE_H

#include "base/cost.h"
#include "kernels/algebra.h"

/* A kernel has a cell for each assignment of states to its axes, the first axis varying fastest. A
 * table stores only the states that can occur. So a cell lies at (address & mask) + offset, and
 * both are 0 for one that is not stored: it reads as the ring's zero, and what is written is lost.
 */
typedef struct {
    uintptr_t mask, offset;
} cc_cell;

typedef struct {
    size_t first, second;
} cc_offset_pair;

/* A pass applies a kernel to `run` adjacent bytes at each pair of offsets, into input and output.
 */
typedef struct {
    const cc_cell *in, *out;
    const cc_offset_pair *offsets;
    size_t offset_count, run;
    /* For each state of the position that enters or leaves, then for each arm, to spare
     * its edge and to take it. */
    const cc_cost *factors;
    cc_modulus modulus;
} cc_pass;

typedef void cc_pass_kernel(const cc_pass *pass, uintptr_t out, uintptr_t in);

/* The pairs of offsets, into the left and the right table, whose products go to one place. */
typedef struct {
    size_t out, pair_count;
} cc_sum;

/* Each vector of a run of the left table is multiplied by the same one of the right. */
typedef struct {
    const cc_cell *cells[3]; /* By CC_LEFT, CC_RIGHT, CC_OUT. */
    const cc_sum *sums;
    const cc_offset_pair *pairs; /* Sum after sum. */
    size_t sum_count, run;
    cc_modulus modulus;
} cc_products;

/* It adds to what `out` holds. */
typedef void cc_products_kernel(const cc_products *products, uintptr_t out, uintptr_t left,
                                uintptr_t right);

/* Entry i of the row at sources[j] goes to entry j of the row at targets[i]. */
typedef struct {
    const size_t *sources, *targets;
    size_t source_count, target_count;
    bool adds; /* Then the number of sources is a multiple of a vector's lanes. */
    cc_modulus modulus;
} cc_transposition;

struct cc_dense_kernels {
    size_t entry_bytes, vector_bytes;
    uint8_t zero_byte; /* Each byte of the ring's zero. */
    size_t cost_bytes; /* Those with which an entry begins, if it has a least cost. */

    /* Stars by their number of arms: edges from a centre, which is the first axis, to each arm. */
    int most_leaving_arms, most_staying_arms;
    cc_pass_kernel *leave[CC_MAX_ARMS + 1], *stay[CC_MAX_ARMS + 1];
    cc_pass_kernel *enter, *merge; /* On expressions. A merge keeps its second axis. */

    int most_union_axes;
    cc_products_kernel *unite[3]; /* By the number of shared axes that the kernel has. */

    /* Write the ring's zero to so many vectors, which are `stride` bytes apart. */
    void (*clear)(char *first, size_t count, size_t stride);
    void (*transpose)(const cc_transposition *shape, char *to, const char *from);
    /* An entry plus one more solution of this cost. */
    cc_cost (*with_one_more)(cc_modulus modulus, cc_cost sum, cc_cost cost);
    /* If entries can be too narrow: subtract the least from all that are possible. Gives it, and
     * the greatest that is left. */
    void (*normalise)(char *entries, size_t bytes, cc_cost *least, cc_cost *greatest);
    /* If the ring knows it: the binary logarithm of an entry's number of solutions. */
    double (*magnitude)(const char *entry);
};

#endif
