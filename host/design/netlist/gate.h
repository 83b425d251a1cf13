/* The primitive gates that every cell is taken apart into. */
#ifndef LBIST_DESIGN_NETLIST_GATE_H
#define LBIST_DESIGN_NETLIST_GATE_H

typedef enum {
    GATE_SOURCE, /* The content of a scan cell. */
    GATE_ZERO,
    GATE_ONE,
    GATE_BUF,
    GATE_NOT,
    GATE_AND,
    GATE_NAND,
    GATE_OR,
    GATE_NOR,
    GATE_XOR,
    GATE_XNOR,
} GateKind;

#endif
