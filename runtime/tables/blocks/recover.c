/* Finding the solution itself.
 *
 * A nonzero entry may belong to a cyclic set that another one cancels, so entries cannot be
 * followed backwards. Instead a covector goes down the tree, and each node takes a branch on which
 * its product with the child's table stays nonzero. Coming back up, each node replays its one
 * branch, which gives a union the exact left side that the right side has to complete. */
#include "tables/blocks/recover.h"

#include <string.h>

#include "tables/blocks/evaluate.h"
#include "tables/blocks/step.h"
#include "tables/blocks/union.h"

typedef struct {
    int32_t node;
    int children_done;
    cc_key keys[3]; /* By role. */
    cc_cost cost;   /* The node's, and after a union's descent that of its right side. */
    uint32_t path;
    cc_word *covector, *left_vector;
} frame;

typedef struct {
    cc_run *run;
    cc_worker *worker;
    CC_LIST(frame) stack;
    cc_word *vector; /* Of the solution within the subtree that has just been finished. */
    uint8_t *choices;
    cc_sequence sequence;
} recovery;

static size_t size_at(const cc_run *run, int32_t node, cc_key key) {
    return node < 0 ? 1 : cc_block_size(run, &(cc_layout){.axes = run->tree.nodes[node].axes}, key);
}

static cc_word *copy_of(cc_run *run, const cc_word *words, size_t size) {
    return memcpy(CC_NEW(run->heap, cc_word, size), words, size * sizeof *words);
}

static const cc_word *words_costing(const cc_block *block, cc_cost cost) {
    for (size_t l = 0; l < block->layer_count; l++)
        if (block->layers[l].cost == cost) return block->layers[l].words;
    return NULL;
}

/* Go down to a node. On a tree decomposition its key fixes its vertices for all recomputation. */
static void visit(recovery *self, int32_t node, cc_key key, cc_cost cost, cc_word *covector) {
    cc_run *run = self->run;
    cc_forget(&run->tree, node);
    if (node < 0) {
        self->vector = covector;
        self->vector[0] = 1;
        return;
    }
    const cc_axes *axes = &run->tree.nodes[node].axes;
    for (int i = 0; i < axes->count && run->pinned; i++)
        run->pinned[axes->vertices[i]] = (int8_t)cc_class(run, key, axes->slots[i]);
    CC_PUSH(run->heap, self->stack,
            (frame){.node = node, .keys[CC_OUT] = key, .cost = cost, .covector = covector});
}

static const cc_sequence *sequence_of(recovery *self, const cc_node *node, cc_key source,
                                      uint32_t path) {
    cc_arena_reset(self->run->heap, &self->worker->job_scratch);
    cc_plan_sequence(self->worker, node, source, path, false, &self->sequence);
    return &self->sequence;
}

static void descend_step(recovery *self, frame *top, const cc_node *node) {
    cc_run *run = self->run;
    const cc_table *input = cc_table_of(run, node->left, true);
    cc_step_jobs_to(run, node, input, top->keys[CC_OUT]);
    for (size_t j = 0; j < run->jobs.count; j++) {
        const cc_job job = run->jobs.items[j];
        const cc_block *source = input->blocks + job.left;
        const cc_cost cost = top->cost - cc_path_cost_of(run, node, job.right, NULL).cost;
        const cc_word *layer = words_costing(source, cost);
        if (!layer) continue;
        const cc_word *pulled =
            cc_sequence_pull(run, sequence_of(self, node, source->key, job.right), top->covector);
        if (!run->field->dot(pulled, layer, source->size)) continue;

        cc_path_cost_of(run, node, job.right, self->choices);
        top->keys[CC_LEFT] = source->key;
        top->path = job.right;
        cc_word *covector = copy_of(run, pulled, source->size);
        cc_free(run->heap, top->covector);
        visit(self, node->left, source->key, cost, covector);
        return;
    }
    cc_fail(run->heap, CC_UNLUCKY);
}

/* One of a union's three layers from the other two. */
static cc_word *complete(recovery *self, const frame *top, const cc_word *left,
                         const cc_word *right, int target) {
    cc_run *run = self->run;
    const cc_node *node = run->tree.nodes + top->node;
    const int32_t owners[3] = {node->left, node->right, top->node};
    cc_word *layers[3] = {(cc_word *)left, (cc_word *)right, top->covector};
    layers[target] = CC_ZEROS(run->heap, cc_word, size_at(run, owners[target], top->keys[target]));
    cc_arena_reset(run->heap, &self->worker->job_scratch);
    cc_union_layer(self->worker, node, top->keys, layers, target);
    return layers[target];
}

static void descend_union(recovery *self, frame *top, const cc_node *node) {
    cc_run *run = self->run;
    const cc_table *left = cc_table_of(run, node->left, true),
                   *right = cc_table_of(run, node->right, true);
    cc_union_jobs_to(run, node, left, right, top->keys[CC_OUT]);
    for (size_t j = 0; j < run->jobs.count; j++) {
        const cc_block *a = left->blocks + run->jobs.items[j].left,
                       *b = right->blocks + run->jobs.items[j].right;
        top->keys[CC_LEFT] = a->key;
        top->keys[CC_RIGHT] = b->key;
        for (size_t l = 0; l < a->layer_count; l++) {
            const cc_word *other = words_costing(b, top->cost - a->layers[l].cost);
            if (!other) continue;
            cc_word *covector = complete(self, top, NULL, other, CC_LEFT);
            if (run->field->dot(covector, a->layers[l].words, a->size)) {
                top->cost -= a->layers[l].cost;
                cc_forget(&run->tree, node->right);
                visit(self, node->left, a->key, a->layers[l].cost, covector);
                return;
            }
            cc_free(run->heap, covector);
        }
    }
    cc_fail(run->heap, CC_UNLUCKY);
}

static void advance(recovery *self) {
    cc_run *run = self->run;
    frame *top = self->stack.items + self->stack.count - 1;
    const cc_node *node = run->tree.nodes + top->node;
    const int done = top->children_done++;
    cc_word *below = self->vector;
    if (!done) {
        (node->right < 0 ? descend_step : descend_union)(self, top, node);
        return;
    }
    if (node->right < 0) {
        const cc_word *pushed =
            cc_sequence_push(run, sequence_of(self, node, top->keys[CC_LEFT], top->path), below);
        self->vector = copy_of(run, pushed, size_at(run, top->node, top->keys[CC_OUT]));
    } else if (done == 1) {
        top->left_vector = below;
        cc_word *covector = complete(self, top, below, NULL, CC_RIGHT);
        cc_free(run->heap, top->covector);
        visit(self, node->right, top->keys[CC_RIGHT], top->cost, covector);
        return;
    } else {
        self->vector = complete(self, top, top->left_vector, below, CC_OUT);
        cc_free(run->heap, top->left_vector);
    }
    cc_free(run->heap, below);
    self->stack.count--;
}

void cc_recover(cc_run *run, cc_key key, cc_cost cost, uint8_t *choices) {
    recovery self = {.run = run, .worker = run->workers, .choices = choices};
    if (run->algebra->open) {
        size_t size = run->problem->graph.size;
        run->pinned = memset(CC_NEW(run->heap, int8_t, size), -1, size);
    }
    run->limit = cost;
    visit(&self, run->tree.count - 1, key, cost, copy_of(run, &(cc_word){1}, 1));
    while (self.stack.count) {
        cc_poll(run->heap);
        advance(&self);
    }
    /* The replay evaluates this one solution alone, so it certifies it for any spec. */
    if (!self.vector[0]) cc_fail(run->heap, CC_UNLUCKY);
}
