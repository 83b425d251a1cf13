#include "fault/view.h"

void view_free(View *view) {
    if (!view)
        return;
    free(view->op);
    free(view->fanin_start);
    free(view->fanins);
    free(view->fanout_start);
    free(view->fanouts);
    free(view->inputs);
    free(view->output_cells);
    free(view->targets);
    free(view->target_of);
    free(view->before);
    free(view->after);
    free(view);
}

static void gather(const View *view, const Patterns *patterns, uint32_t first, uint32_t count,
                   bool cares, Lanes *lanes) {
    Lanes columns[64];
    for (uint32_t i = 0; i < view->input_count; i++) {
        const ViewInput *input = &view->inputs[i];
        if (i == 0 || input->word != input[-1].word || input->cell / 64 != input[-1].cell / 64) {
            const Plane *plane = &patterns->planes[input->word];
            patterns_columns(patterns, cares ? plane->care : plane->value, first, count,
                             input->cell / 64, columns);
        }
        lanes[i] = columns[input->cell % 64];
    }
}

void view_gather(const View *view, const Patterns *patterns, uint32_t first, uint32_t count,
                 Lanes *value, Lanes *care) {
    gather(view, patterns, first, count, false, value);
    if (care)
        gather(view, patterns, first, count, true, care);
}
