#ifndef CC_FORMATS_API_H
#define CC_FORMATS_API_H

#include "base/api.h"

/* The number of edges in one graph6 or sparse6 code, or -1 if it is malformed. The ends of the
 * first `room` edges are written. `size` gets the number of vertices, or -1 if even that is
 * unclear. */
int64_t cc_decode_graph6(const char *code, size_t length, int64_t *size, int32_t *ends,
                         int64_t room);

#endif
