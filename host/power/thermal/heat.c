#include "power/thermal/heat.h"

#include <math.h>

#include "base/memory.h"

const HeatSettings microcontroller_heat = {
    .die = {3e-3, 3e-3, 0.3e-3, 130, 1.63e6},
    .layer_count = 2,
    .layers = {{3e-3, 3e-3, 25e-6, 2, 2e6},         /* Die attach. */
               {5e-3, 5e-3, 0.15e-3, 260, 3.45e6}}, /* The lead frame's pad. */
    .to_air = 45,
    .clock_hz = 50e6,
    .toggle_joules = 10e-15,
    .ambient = 25,
};

/* One layer as a T: an arm to each face, and from the middle a capacity and a way sideways. */
typedef struct {
    double arm, sideways, capacity;
} Rung;

/* A wave dies out within so many radians of a layer. */
enum { DEEPEST = 12 };

typedef double Square[MAX_LAGS][MAX_LAGS];

struct HeatModel {
    uint32_t grid;
    double cosine[MAX_GRID][MAX_GRID]; /* [wave][region] */
    Response *responses;
    Lags *lags;
};

static bool within(double value, double least, double most) {
    return value >= least && value <= most;
}

bool layer_is_plausible(const Layer *layer) {
    return within(layer->width, 1e-7, 1) && within(layer->height, 1e-7, 1) &&
           within(layer->thickness, 1e-7, 1) && within(layer->conductivity, 1e-3, 1e4) &&
           within(layer->capacity, 1e3, 1e9);
}

/* Even power spreads at 45 degrees as far as the layer reaches, and warms all of it. */
static Rung even_rung(const Layer *layer, double *width, double *height) {
    double top = fmin(*width, layer->width) * fmin(*height, layer->height);
    *width = fmin(*width + 2 * layer->thickness, layer->width);
    *height = fmin(*height + 2 * layer->thickness, layer->height);
    return (Rung){.arm =
                      layer->thickness / (2 * layer->conductivity * sqrt(top * *width * *height)),
                  .capacity = layer->capacity * layer->thickness * layer->width * layer->height};
}

/* The exact T of a slab for a wave of that many radians per metre. */
static Rung wave_rung(const Layer *layer, double area, double wave) {
    double depth = fmin(wave * layer->thickness, DEEPEST);
    double conductance = layer->conductivity * area * wave;
    return (Rung){.arm = tanh(depth / 2) / conductance,
                  .sideways = conductance * sinh(depth),
                  .capacity = layer->capacity * area * sinh(depth) / wave};
}

/* The die is one sheet, as thick as the wave reaches down from the transistors. */
static Rung die_rung(const Layer *die, double wave) {
    double depth = fmin(wave * die->thickness, DEEPEST), area = die->width * die->height;
    double conductance = die->conductivity * area * wave;
    return (Rung){.arm = sinh(depth) / (2 * conductance),
                  .sideways = conductance * tanh(depth),
                  .capacity = die->capacity * area * tanh(depth) / wave};
}

static void rotate(double *a, double *b, double cosine, double sine) {
    double old = *a;
    *a = cosine * old - sine * *b;
    *b = sine * old + cosine * *b;
}

/* Jacobi's method. Leaves the eigenvalues on the diagonal, and each eigenvector's first entry. */
static void diagonalise(Square matrix, uint32_t size, double *first) {
    enum { SWEEPS = 12 }; /* It converges quadratically, and the matrix is at most 7 by 7. */
    for (uint32_t i = 0; i < size; i++)
        first[i] = i == 0;
    for (uint32_t sweep = 0; sweep < SWEEPS; sweep++)
        for (uint32_t p = 0; p < size; p++)
            for (uint32_t q = p + 1; q < size; q++) {
                if (fabs(matrix[p][q]) < 1e-30 * fmin(matrix[p][p], matrix[q][q]))
                    continue;
                double ratio = (matrix[q][q] - matrix[p][p]) / (2 * matrix[p][q]);
                double tangent = copysign(1, ratio) / (fabs(ratio) + hypot(ratio, 1));
                double cosine = 1 / hypot(tangent, 1), sine = tangent * cosine;
                for (uint32_t k = 0; k < size; k++)
                    rotate(&matrix[k][p], &matrix[k][q], cosine, sine);
                for (uint32_t k = 0; k < size; k++)
                    rotate(&matrix[p][k], &matrix[q][k], cosine, sine);
                matrix[p][q] = matrix[q][p] = 0;
                rotate(&first[p], &first[q], cosine, sine);
            }
}

static Response ladder_response(const Rung *rungs, uint32_t count, double to_air) {
    Square matrix = {{0}};
    double above = 0, first[MAX_LAGS];
    for (uint32_t i = 0; i < count; i++) {
        double below = 1 / (rungs[i].arm + (i + 1 < count ? rungs[i + 1].arm : to_air));
        matrix[i][i] = (above + below + rungs[i].sideways) / rungs[i].capacity;
        if (i + 1 < count)
            matrix[i][i + 1] = matrix[i + 1][i] =
                -below / sqrt(rungs[i].capacity * rungs[i + 1].capacity);
        above = below;
    }
    diagonalise(matrix, count, first);
    Response response = {.count = count};
    for (uint32_t i = 0; i < count; i++) {
        response.seconds[i] = 1 / matrix[i][i];
        response.resistance[i] = first[i] * first[i] * response.seconds[i] / rungs[0].capacity;
    }
    return response;
}

static Response wave_response(const HeatSettings *settings, double wave) {
    Rung rungs[MAX_LAGS];
    uint32_t count = 1 + settings->layer_count;
    double width = settings->die.width, height = settings->die.height;
    for (uint32_t i = 0; i < count; i++) {
        const Layer *layer = i ? &settings->layers[i - 1] : &settings->die;
        if (wave == 0)
            rungs[i] = even_rung(layer, &width, &height);
        else
            rungs[i] = i ? wave_rung(layer, width * height, wave) : die_rung(layer, wave);
    }
    return ladder_response(rungs, count, settings->to_air);
}

Response heat_mean_response(const HeatSettings *settings) {
    return wave_response(settings, 0);
}

double response_resistance(const Response *response) {
    double sum = 0;
    for (uint32_t i = 0; i < response->count; i++)
        sum += response->resistance[i];
    return sum;
}

double response_slowest(const Response *response) {
    double slowest = 0;
    for (uint32_t i = 0; i < response->count; i++)
        slowest = fmax(slowest, response->seconds[i]);
    return slowest;
}

double lags_advance(const Response *response, Lags *lags, double watts, double seconds) {
    double sum = 0;
    for (uint32_t i = 0; i < response->count; i++) {
        double gap = response->resistance[i] * watts - lags->rise[i];
        sum += lags->rise[i] -= gap * expm1(-seconds / response->seconds[i]);
    }
    return sum;
}

HeatModel *heat_new(const HeatSettings *settings, uint32_t grid) {
    HeatModel *model = NEW(HeatModel, 1);
    model->grid = grid;
    model->responses = NEW(Response, grid * grid);
    model->lags = NEW(Lags, grid * grid);
    for (uint32_t row = 0; row < grid; row++)
        for (uint32_t column = 0; column < grid; column++) {
            model->cosine[row][column] = cos(M_PI * row * (column + 0.5) / grid);
            double across = 2 * grid * sin(M_PI * column / (2 * grid)) / settings->die.width;
            double along = 2 * grid * sin(M_PI * row / (2 * grid)) / settings->die.height;
            model->responses[row * grid + column] = wave_response(settings, hypot(across, along));
        }
    return model;
}

void heat_free(HeatModel *model) {
    if (!model)
        return;
    free(model->responses);
    free(model->lags);
    free(model);
}

/* A cosine transform of each row, written as a column. Twice transforms the whole square. */
static void transform_rows(const HeatModel *model, const double *from, double *to, bool inverse) {
    uint32_t grid = model->grid;
    for (uint32_t row = 0; row < grid; row++)
        for (uint32_t out = 0; out < grid; out++) {
            double sum = 0;
            for (uint32_t in = 0; in < grid; in++)
                sum += from[row * grid + in] *
                       (inverse ? model->cosine[in][out] * (in ? 2 : 1) : model->cosine[out][in]);
            to[out * grid + row] = sum;
        }
}

static void transform(const HeatModel *model, const double *from, double *to, bool inverse) {
    double *half = NEW(double, model->grid * model->grid);
    transform_rows(model, from, half, inverse);
    transform_rows(model, half, to, inverse);
    free(half);
}

void heat_advance(HeatModel *model, const double *watts, double seconds) {
    uint32_t count = model->grid * model->grid;
    double *waves = NEW(double, count);
    transform(model, watts, waves, false);
    for (uint32_t i = 0; i < count; i++)
        lags_advance(&model->responses[i], &model->lags[i], waves[i], seconds);
    free(waves);
}

void heat_settle(HeatModel *model, const double *watts) {
    heat_advance(model, watts, INFINITY);
}

static double wave_rise(const HeatModel *model, uint32_t wave) {
    double sum = 0;
    for (uint32_t i = 0; i < model->responses[wave].count; i++)
        sum += model->lags[wave].rise[i];
    return sum;
}

double heat_mean_rise(const HeatModel *model) {
    return wave_rise(model, 0);
}

void heat_rises(const HeatModel *model, double *rises) {
    for (uint32_t i = 0; i < model->grid * model->grid; i++)
        rises[i] = wave_rise(model, i);
    transform(model, rises, rises, true);
}
