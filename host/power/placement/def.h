/* What a DEF file says of positions. Everything else in it is passed over. */
#ifndef LBIST_POWER_PLACEMENT_DEF_H
#define LBIST_POWER_PLACEMENT_DEF_H

#include "base/names.h"
#include "power/placement/placement.h"

typedef struct {
    Point point; /* In the file's units. */
    bool placed;
    size_t line;
} DefItem;

/* Names have no escapes, '/' between levels and [] around bus bits. */
typedef struct {
    NameTable names;
    ARRAY(DefItem) items;
} DefSection;

typedef struct {
    DefSection components, pins;
    double units_per_micron; /* 0 if not stated. */
    bool has_die;
    Point low, high; /* Around DIEAREA, or else around all that is placed. */
    Arena arena;
} Def;

/* def_free() is due after a failure too. */
bool def_parse(const Input *input, Def *def, Error *error);
void def_free(Def *def);

#endif
