// A marked option is its name and then its value, with a zero byte before, between and after. No
// path and no printable text has that byte, so what users wrote is never taken for an option. A
// mark without a name is the line break that starts the advice.

#include "core/report.h"

#include <algorithm>

namespace pbrbake {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view advice_mark = "\0\0\0"sv;

/// Returns what stands before the next zero byte, and removes both.
std::string_view take_to_mark(std::string_view& text) {
  const std::string_view part = text.substr(0, text.find('\0'));
  text.remove_prefix(std::min(part.size() + 1, text.size()));
  return part;
}

std::string as_flag(std::string_view name, std::string_view value) {
  return fmt::format("--{}{}{}", name, value.empty() ? "" : " ", value);
}

}  // namespace

std::string Diagnostic::worded(std::string_view part, const OptionWording& wording) {
  std::string text(take_to_mark(part));
  while (!part.empty()) {
    const std::string_view name = take_to_mark(part);
    const std::string_view value = take_to_mark(part);
    text += name.empty() ? "\n" : wording ? wording(name, value) : as_flag(name, value);
    text += take_to_mark(part);
  }
  return text;
}

std::string Diagnostic::text(const OptionWording& wording) const {
  return worded(shown(*this), wording);
}

std::vector<std::string> Diagnostic::options() const {
  std::vector<std::string> names;
  static_cast<void>(text([&](std::string_view name, std::string_view /*value*/) {
    if (std::ranges::count(names, name) == 0) names.emplace_back(name);
    return std::string();
  }));
  return names;
}

Error::Error(Diagnostic diagnostic)
    : std::runtime_error(diagnostic.text()),
      diagnostic_(std::make_shared<Diagnostic>(std::move(diagnostic))) {}

Error::Error(const std::string& finding, std::string code)
    : Error(Diagnostic{.code = std::move(code), .is_error = true, .finding = finding}) {}

std::string shown(const Diagnostic& diagnostic) {
  return fmt::format("{}{}{}{}{}", diagnostic.subject, diagnostic.subject.empty() ? "" : ": ",
                     diagnostic.finding, diagnostic.advice.empty() ? ""sv : advice_mark,
                     diagnostic.advice);
}

std::string format_marked(fmt::string_view format, fmt::format_args args) {
  std::string marked;
  for (std::string_view rest(format.data(), format.size()); !rest.empty(); rest.remove_prefix(1)) {
    const std::size_t end = rest.starts_with('<') ? rest.find('>') : std::string_view::npos;
    if (end == std::string_view::npos) {
      marked += rest.starts_with('\n') ? advice_mark : rest.substr(0, 1);
      continue;
    }
    const std::size_t equals = std::min(rest.find('='), end);
    marked += fmt::format("{0}{1}{0}{2}{0}", '\0', rest.substr(1, equals - 1),
                          rest.substr(0, end).substr(std::min(equals + 1, end)));
    rest.remove_prefix(end);
  }
  return fmt::vformat(marked, args);
}

Diagnostic diagnostic_of(std::string_view code, bool is_error, const std::filesystem::path* file,
                         std::string_view message) {
  Diagnostic made{.code = std::string(code), .is_error = is_error, .finding = std::string(message)};
  if (file != nullptr) made.file = *file;
  for (std::string_view rest = message; take_to_mark(rest), !rest.empty();) {
    const bool starts_advice = take_to_mark(rest).empty();
    take_to_mark(rest);
    if (!starts_advice) continue;
    made.finding.resize(message.size() - rest.size() - advice_mark.size());
    made.advice = rest;
    break;
  }
  return made;
}

void warn(const Context& context, const Diagnostic& warning) {
  if (context.on_diagnostic) context.on_diagnostic(warning);
  if (context.on_warning) context.on_warning(warning.text());
}

Whereabouts at_line_of(const std::filesystem::path& file, std::size_t line) {
  return {fmt::format("{}:{}", file.generic_string(), line), file, fmt::format("line {}", line)};
}

Diagnostic located(Diagnostic diagnostic, const Whereabouts& where) {
  const bool other_file =
      !where.file.empty() && !diagnostic.file.empty() && where.file != diagnostic.file;
  if (other_file || diagnostic.place.empty()) diagnostic.place = where.place;
  if (!where.file.empty()) diagnostic.file = where.file;
  diagnostic.subject.insert(0, where.subject + (diagnostic.subject.empty() ? "" : ": "));
  return diagnostic;
}

Context heard_by(std::function<void(const Diagnostic&)> listener, Context context) {
  context.on_warning = {};
  context.on_diagnostic = std::move(listener);
  return context;
}

Context collecting(std::vector<Diagnostic>& warnings, const Context& context) {
  return heard_by([&warnings](const Diagnostic& warning) { warnings.push_back(warning); }, context);
}

Context naming(const std::filesystem::path& file, const Context& context) {
  return heard_by([&context, where = in_file(file)](
                      const Diagnostic& warning) { warn(context, located(warning, where)); },
                  context);
}

}  // namespace pbrbake
