/* Fills the X bits of one pattern at a time. Cubes and patterns have a Logic for each cell. */
#ifndef LBIST_POWER_THERMAL_BALANCE_H
#define LBIST_POWER_THERMAL_BALANCE_H

#include "base/random.h"
#include "pattern/patterns.h"
#include "power/thermal/estimate.h"

void fill_randomly(const Circuit *circuit, const uint8_t *cube, Random *random, uint8_t *pattern);
/* Each X repeats the bit that is shifted in before it, starting from what the chain holds. */
void fill_min_transition(const Chip *chip, const uint8_t *cube, const uint8_t *state,
                         uint8_t *pattern);

typedef struct Balancer Balancer;

/* Takes the two estimates of one layout. It learns from each pattern, so give them in order. */
Balancer *balancer_new(const Estimate *tables, const Estimate *influence);
void balancer_free(Balancer *balancer);
/* Starts from the fewest transitions, sweeps, and keeps the best that simulation confirms. As
   toggle_counter_apply(), it turns `state` into the response and gives the power. */
void balancer_fill(Balancer *balancer, const uint8_t *cube, uint8_t *pattern, uint8_t *state,
                   double *power);

#endif
