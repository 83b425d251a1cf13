/* The state of hierarchy_link(): what cell names mean, and the binding of connections to pins. */
#ifndef LBIST_DESIGN_READ_LINK_H
#define LBIST_DESIGN_READ_LINK_H

#include "design/library/liberty.h"
#include "design/read/hierarchy.h"

/* What a cell name stands for, worked out once. */
typedef struct {
    enum { MEANS_NOTHING, MEANS_MODULE, MEANS_CELL, MEANS_BLACK_BOX } kind;
    uint32_t module;     /* Or NONE. For a cell or black box, it still gives the order of pins. */
    Indices types;       /* The library's variants. A black box takes pin directions from them. */
    const char *problem; /* Why the Liberty cell has no model. */
    bool built_in;
} Meaning;

/* Of a module with everything below it. */
typedef struct {
    enum { LINK_NOT_STARTED, LINK_STARTED, LINK_DONE } state;
    uint64_t nets, instances, pins;
    uint32_t depth;
} Totals;

typedef struct {
    Hierarchy *hierarchy;
    const DesignOptions *options;
    Liberty liberty;
    ARRAY(Meaning) meanings;
    NameTable meaning_table;
    Totals *totals;
    NameList unknown;
    NameTable unknown_table;
    uint32_t unknown_line;
} Linker;

/* It moves with the next call. */
const Meaning *linker_meaning(Linker *linker, const char *name);
/* Replaces each array among the module's uses by its instances. */
bool expand_arrays(Linker *linker, Module *module);
/* Whether the use of an unknown cell connects nothing but power, as a filler does. Then the module
   gains those supplies. */
bool bind_physical(Module *module, const Use *use);
/* Lists the use's cell among the unknown ones, with the pin that made it so if there is one. */
void note_unknown(Linker *linker, const Use *use, const char *pin);
/* Sets the use's type or module and its nets, unless the cell turns out to be unknown. */
bool bind_use(Linker *linker, Module *module, Use *use, const Meaning *meaning);

#endif
