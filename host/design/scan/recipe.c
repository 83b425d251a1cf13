#include "design/scan/recipe.h"

typedef struct {
    Recipe *recipe;
    LogicNetwork *logic;
    Cone cone;
    /* For each term and then each leaf of the cone, plain and inverted. */
    Signal (*made)[2];
    bool (*wanted)[2];
} Cook;

static Signal add_step(Recipe *recipe, GateKind kind, const Signal *operands, uint32_t count) {
    PUSH(recipe->steps, (Step){kind, recipe->operands.count, count});
    for (uint32_t i = 0; i < count; i++)
        PUSH(recipe->operands, operands[i]);
    return term_signal(recipe->steps.count - 1);
}

static uint32_t slot_of(const Cook *cook, Signal signal) {
    return cone_position(&cook->cone, signal) +
           (signal_term(signal) == NONE ? cook->cone.terms.count : 0);
}

/* Whether an AND is better built as a NOR, because that inverts fewer pins. */
static bool as_nor(const LogicNetwork *logic, Term term) {
    int balance = 0;
    for (uint32_t i = 0; i < term.count && !term.is_xor; i++) {
        Signal operand = logic->operands.at[term.first + i];
        if (signal_term(operand) == NONE)
            balance += operand & 1 ? 1 : -1;
    }
    return balance > 0;
}

static void find_wanted(Cook *cook, Signal root) {
    cook->wanted[slot_of(cook, root)][root & 1] = true;
    for (uint32_t i = 0; i < cook->cone.terms.count; i++) {
        Term term = cook->logic->terms.at[signal_term(cook->cone.terms.at[i])];
        bool flip = as_nor(cook->logic, term);
        for (uint32_t k = 0; k < term.count; k++) {
            Signal operand = cook->logic->operands.at[term.first + k] ^ flip;
            cook->wanted[slot_of(cook, operand)][operand & 1] = true;
        }
    }
}

static void make_term(Cook *cook, uint32_t slot) {
    static const GateKind kinds[][2] = {
        {GATE_AND, GATE_NAND}, {GATE_NOR, GATE_OR}, {GATE_XOR, GATE_XNOR}};
    Term term = cook->logic->terms.at[signal_term(cook->cone.terms.at[slot])];
    bool flip = as_nor(cook->logic, term), inverted = !cook->wanted[slot][0];
    Signal *operands = NEW(Signal, term.count), *made = cook->made[slot];
    for (uint32_t k = 0; k < term.count; k++) {
        Signal operand = cook->logic->operands.at[term.first + k] ^ flip;
        operands[k] = cook->made[slot_of(cook, operand)][operand & 1];
    }
    made[inverted] =
        add_step(cook->recipe, kinds[term.is_xor ? 2 : flip][inverted], operands, term.count);
    if (!inverted && cook->wanted[slot][1])
        made[1] = add_step(cook->recipe, GATE_NOT, made, 1);
    free(operands);
}

/* The function's value ends up in a new last step, which no other step reads. */
static void make_function(Recipe *recipe, LogicNetwork *logic, Signal root) {
    if (signal_term(root) == NONE) {
        bool constant = root <= SIGNAL_TRUE;
        GateKind kind = constant ? (root ? GATE_ONE : GATE_ZERO) : (root & 1 ? GATE_NOT : GATE_BUF);
        add_step(recipe, kind, (Signal[]){root & ~1u}, !constant);
        return;
    }
    Cook cook = {.recipe = recipe, .logic = logic, .cone = logic_cone(logic, root)};
    uint32_t terms = cook.cone.terms.count, slots = terms + cook.cone.leaves.count;
    cook.made = allocate(slots, sizeof *cook.made);
    cook.wanted = allocate(slots, sizeof *cook.wanted);
    find_wanted(&cook, root);
    for (uint32_t slot = terms; slot < slots; slot++) {
        cook.made[slot][0] = cook.cone.leaves.at[slot - terms];
        if (cook.wanted[slot][1])
            cook.made[slot][1] = add_step(recipe, GATE_NOT, cook.made[slot], 1);
    }
    for (uint32_t slot = 0; slot < terms; slot++)
        make_term(&cook, slot);
    free(cook.made);
    free(cook.wanted);
    cone_free(&cook.cone);
}

static void place_input_sites(Recipe *recipe, uint32_t pin_count) {
    bool *read = NEW(bool, pin_count);
    for (uint32_t step = 0; step < recipe->steps.count; step++) {
        for (uint32_t k = 0; k < recipe->steps.at[step].count; k++) {
            Signal operand = recipe->operands.at[recipe->steps.at[step].first + k];
            uint32_t pin = signal_pin(operand);
            recipe->reads_state |= signal_is_state(operand);
            if (pin == NONE)
                continue;
            recipe->sites[pin] = (Site){read[pin] ? NONE : step, k};
            read[pin] = true;
        }
    }
    free(read);
}

static Signal state_is(const void *state, Signal leaf) {
    return leaf == SIGNAL_STATE ? *(const Signal *)state : leaf;
}

static Signal through_open_latch(LogicNetwork *logic, const CellType *type, Signal output) {
    Signal state =
        type->preset_wins
            ? logic_or(logic, type->preset, logic_and(logic, type->clear ^ 1, type->next))
            : logic_and(logic, type->clear ^ 1, logic_or(logic, type->preset, type->next));
    return logic_simplify(logic, logic_copy(logic, logic, output, state_is, &state));
}

Recipe *recipe_new(const CellType *type, Signal held) {
    Recipe *recipe = NEW(Recipe, 1);
    LogicNetwork logic = logic_duplicate(&type->logic);
    bool stores = type->kind == TYPE_FLOP || type->kind == TYPE_CLOCK_GATE;
    recipe->sites = NEW(Site, type->pins.count);
    for (uint32_t pin = 0; pin < type->pins.count; pin++) {
        recipe->sites[pin].node = NONE;
        if (stores || pin_is_input(&type->pins.at[pin]))
            continue;
        Signal function = type->pins.at[pin].function;
        make_function(recipe, &logic,
                      type->kind == TYPE_LATCH ? through_open_latch(&logic, type, function)
                                               : function);
        recipe->sites[pin] = (Site){recipe->steps.count - 1, PIN_OUTPUT};
    }
    if (stores)
        make_function(recipe, &logic, logic_without(&logic, type->next, held));
    place_input_sites(recipe, type->pins.count);
    logic_free(&logic);
    return recipe;
}

void recipe_free(Recipe *recipe) {
    if (!recipe)
        return;
    free(recipe->steps.at);
    free(recipe->operands.at);
    free(recipe->sites);
    free(recipe);
}
