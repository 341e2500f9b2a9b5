/* From a program's instructions to the nodes that the engine runs. Instructions that follow each
 * other on one table become one step, so that the table is read once for all of them. */
#ifndef CC_FUSE_H
#define CC_FUSE_H

#include "decompose/api.h"
#include "tables/nodes.h"

/* The limits of one step. Its options, which are the class of each position that it opens and the
 * choice of one vertex and `edge_bits` for each edge, must fit in CC_PATH_BITS. */
enum { CC_MAX_OPS = 128, CC_PATH_BITS = 32, CC_CHOICE_BITS = 3 };

/* Make the tree's nodes from a program, which must be well formed. A class takes `key_bits`. */
void cc_fuse(cc_nodes *tree, const cc_instruction *program, size_t length, int key_bits,
             int edge_bits);

#endif
