#pragma once

/// The main commands as jobs: a struct of the options, and `run`, which reads and writes the files.
/// commands.h runs any command by its name.
///
///     run(PrefilterJob{.inputs = {"sky.hdr"}, .output = "sky.dds", .size = 256});
///
/// Wherever a job reads a picture, it takes a Texture too. Without an output, it only returns its
/// result.
///
/// A member means what the flag of its name means in the manual. `run` throws Error if the work
/// cannot be done. Fill jobs by name, since they gain members at their end.

#include "pbrbake/build.h"
#include "pbrbake/material_jobs.h"
#include "pbrbake/scene_jobs.h"
#include "pbrbake/texture_jobs.h"
