#include "power/thermal/sequence.h"

#include <math.h>

/* A pause of this many of the slowest time constants has cooled all that it can. */
enum { LONGEST_PAUSE = 8 };

typedef struct {
    uint32_t first, count;
    double seconds;
    double surplus; /* Joules beyond the mean power. */
} Piece;

/* Pieces that are still to run, from `shortest` to `longest`. */
typedef struct {
    ARRAY(Piece) pieces;
    uint32_t shortest;
} Stock;

double steps_mean_watts(const HeatStep *steps, uint32_t count) {
    double joules = 0, seconds = 0;
    for (uint32_t i = 0; i < count; i++) {
        joules += steps[i].watts * steps[i].seconds;
        seconds += steps[i].seconds;
    }
    return seconds > 0 ? joules / seconds : 0;
}

/* The model is linear, so lags that start at zero can carry the distance from the middle. */
static double take_step(const Band *band, Lags *lags, HeatStep step) {
    return lags_advance(&band->response, lags, step.watts - band->watts, step.seconds);
}

static HeatStep pause_of(const Band *band, uint64_t cycles) {
    return (HeatStep){0, (double)cycles / band->clock_hz};
}

/* Whether a pause is long enough for the step after it, or so long that it chills the die. */
static bool pause_ends(const Band *band, Lags lags, uint64_t cycles, HeatStep step) {
    return take_step(band, &lags, pause_of(band, cycles)) < -band->kelvin ||
           take_step(band, &lags, step) <= band->kelvin;
}

static uint64_t shortest_pause(const Band *band, const Lags *lags, HeatStep step) {
    if (pause_ends(band, *lags, 0, step))
        return 0;
    double slowest = response_slowest(&band->response);
    uint64_t low = 0,
             high = (uint64_t)fmin((double)LONGEST_PAUSE * slowest * band->clock_hz, 1e12) + 1;
    if (!pause_ends(band, *lags, high, step))
        return 0;
    while (high - low > 1) {
        uint64_t middle = low + (high - low) / 2;
        *(pause_ends(band, *lags, middle, step) ? &high : &low) = middle;
    }
    Lags rested = *lags;
    return take_step(band, &rested, pause_of(band, high)) < -band->kelvin ? low : high;
}

Course band_follow(const Band *band, const HeatStep *steps, uint32_t count, uint64_t *pauses,
                   double *offsets) {
    Course course = {0};
    Lags lags = {{0}};
    for (uint32_t i = 0; i < count; i++) {
        uint64_t pause = pauses ? pauses[i] = shortest_pause(band, &lags, steps[i]) : 0;
        if (pause)
            course.swing = fmax(course.swing, fabs(take_step(band, &lags, pause_of(band, pause))));
        course.pause_cycles += pause;
        double offset = take_step(band, &lags, steps[i]);
        course.swing = fmax(course.swing, fabs(offset));
        if (offsets)
            offsets[i] = offset;
    }
    course.inside = course.swing <= band->kelvin;
    return course;
}

static Piece cut_piece(const Band *band, const HeatStep *steps, uint32_t first, uint32_t count,
                       double reach) {
    Piece piece = {.first = first};
    Lags lags = {{0}};
    for (uint32_t i = first; i < count; i++) {
        if (fabs(take_step(band, &lags, steps[i])) >= reach && piece.count)
            break;
        piece.count++;
        piece.seconds += steps[i].seconds;
        piece.surplus += (steps[i].watts - band->watts) * steps[i].seconds;
    }
    return piece;
}

/* Of equal pieces the earliest is taken first, as the longest. */
static int compare_pieces(const void *a, const void *b) {
    const Piece *left = a, *right = b;
    if (left->seconds != right->seconds)
        return left->seconds < right->seconds ? -1 : 1;
    return left->first > right->first ? -1 : 1;
}

static bool fits(const Band *band, const HeatStep *steps, Lags lags, const Piece *piece) {
    for (uint32_t i = 0; i < piece->count; i++)
        if (fabs(take_step(band, &lags, steps[piece->first + i])) > band->kelvin)
            return false;
    return true;
}

static bool in_stock(const Stock *stock) {
    return stock->shortest < stock->pieces.count;
}

/* The longest piece if there is room for it; near the band's edge, the shortest. */
static Piece take_piece(const Band *band, const HeatStep *steps, const Lags *lags, Stock *stock) {
    if (fits(band, steps, *lags, &stock->pieces.at[stock->pieces.count - 1]))
        return stock->pieces.at[--stock->pieces.count];
    return stock->pieces.at[stock->shortest++];
}

/* Turns go by the energy spent so far rather than by temperature: a die that lingers above the
   middle would use up the heating pieces, and no pause can warm it afterwards. */
void band_order(const Band *band, const HeatStep *steps, uint32_t count, double reach,
                uint32_t *order) {
    Stock heating = {0}, cooling = {0};
    for (uint32_t first = 0; first < count;) {
        Piece piece = cut_piece(band, steps, first, count, reach);
        Stock *stock = piece.surplus > 0 ? &heating : &cooling;
        PUSH(stock->pieces, piece);
        first += piece.count;
    }
    if (heating.pieces.count)
        qsort(heating.pieces.at, heating.pieces.count, sizeof(Piece), compare_pieces);
    if (cooling.pieces.count)
        qsort(cooling.pieces.at, cooling.pieces.count, sizeof(Piece), compare_pieces);
    Lags lags = {{0}};
    double surplus = 0;
    while (in_stock(&heating) || in_stock(&cooling)) {
        bool heat = !in_stock(&cooling) || (in_stock(&heating) && surplus <= 0);
        Piece piece = take_piece(band, steps, &lags, heat ? &heating : &cooling);
        surplus += piece.surplus;
        for (uint32_t step = piece.first; step < piece.first + piece.count; step++) {
            take_step(band, &lags, steps[step]);
            *order++ = step;
        }
    }
    free(heating.pieces.at);
    free(cooling.pieces.at);
}
