#include "kernels/field.h"

#define CC_BODY "kernels/field_loops.h"
#include "kernels/each_isa.h"

const cc_field *cc_field_for(int isa) {
    static const cc_field *const fields[CC_ISA_COUNT] = CC_ALL_ISAS(field);
    return fields[isa];
}
