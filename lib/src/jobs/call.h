#pragma once

#include "jobs/definition.h"

/// From a Call, whose options are named, to a typed job.
namespace pbrbake {

inline constexpr auto placeholders = std::to_array<std::string_view>({"{stem}", "{name}", "{dir}"});

/// Gives the fields the call's values, and returns those as text. Throws Error for a name that no
/// field has, for a value of the wrong kind and for too many inputs.
std::string set_fields(const Fields& fields, const Call& call);

[[nodiscard]] std::unique_ptr<AnyJob> make_job(const Definition& definition, const Call& call);

[[nodiscard]] PlannedFiles planned_files(const AnyJob& job);

/// Whether a value has a placeholder, or -o ends with a slash where it should name a file.
[[nodiscard]] bool runs_for_each_input(const Fields& fields, const Call& call);

/// The call for one input, with its placeholders filled in. An output folder gets the input's stem
/// and an extension. {stem} and {name} come from `name`.
[[nodiscard]] Call call_for_input(const Definition& definition, const Call& call,
                                  const std::string& input, const fs::path& name,
                                  std::string_view dir);

/// Makes it one about the input, unless it has a file already.
[[nodiscard]] Diagnostic about_input(const std::string& input, Diagnostic diagnostic);

/// Fills in a report's warnings and errors from its diagnostics.
[[nodiscard]] Report with_messages(Report report, const OptionWording& wording = {});

/// Runs `action`. Its warnings, and whatever it throws, go into the summary.
[[nodiscard]] Summary attempt(const Context& context,
                              const std::function<Summary(const Context&)>& action);

/// Runs a job as `attempt` does.
[[nodiscard]] Summary run_job(AnyJob& job, const Context& context, const Reporting& reporting);

}  // namespace pbrbake
