/* This folder holds nothing else, so on an include path it hides no header of the application. */
#include "../lbist.h"
