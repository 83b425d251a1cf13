/* The die, its package and its regions as build.json keeps them. See docs/thermal.md. */
#ifndef LBIST_PLAN_FOLDER_THERMAL_STORE_H
#define LBIST_PLAN_FOLDER_THERMAL_STORE_H

#include "plan/folder/folder.h"
#include "power/thermal/die.h"

/* For the "thermal" object's "model". */
json_t *thermal_model_json(const Floorplan *floorplan, const Circuit *circuit);

/* The die that the folder was built for. An `ambient` of NAN is the build's, and a `start` of NAN
   the ambient. *die is NULL if the build was not thermal. */
bool thermal_open_die(const Folder *folder, double ambient, double start, Die **die, Error *error);

#endif
