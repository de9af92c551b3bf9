#pragma once

#include "jobs/call.h"

/// One call with many inputs, each with an output of its own.
namespace pbrbake {

/// Whether the command has one input and writes files, so that it can run for each of many.
[[nodiscard]] inline bool takes_many_inputs(const Fields& fields) {
  return std::ranges::count_if(fields, &Field::is_input) == 1 &&
         std::ranges::any_of(fields, &Field::is_output);
}

/// A call for each input. None if the call is one job.
[[nodiscard]] std::vector<Call> split_by_input(const Definition& definition, Call call);

/// The files of all these calls. Throws Error if two would write one file, or one an input.
[[nodiscard]] PlannedFiles plan_each(const Definition& definition, const std::vector<Call>& calls);

/// Runs the calls side by side. One that fails does not stop the others.
[[nodiscard]] Summary run_each(const Definition& definition, const std::vector<Call>& calls,
                               const Context& context, const Reporting& reporting);

}  // namespace pbrbake
