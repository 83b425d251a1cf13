/* A compact test set for every testable fault of a view. */
#ifndef LBIST_ATPG_TEST_SET_H
#define LBIST_ATPG_TEST_SET_H

#include "atpg/status.h"
#include "base/parallel.h"

typedef enum { FILL_X, FILL_RANDOM } Fill;

/* Gives each target its final status. The patterns hold the view's inputs. */
Patterns generate_test_set(const View *view, Fill fill, Pool *pool, TargetStatus *status);

/* Appends a pattern with these input literals, and X elsewhere. */
void add_cube_pattern(const View *view, const Indices *bits, Patterns *patterns);
/* Appends the view's inputs of one pattern to another set. */
void copy_view_pattern(const View *view, const Patterns *from, uint32_t pattern, Patterns *to);

#endif
