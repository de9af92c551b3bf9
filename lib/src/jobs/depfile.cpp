#include "jobs/depfile.h"

#include "core/report.h"

namespace pbrbake {
namespace {

/// A backslash goes before each of the `special` characters.
std::string escaped_for_make(std::string path, std::string_view special) {
  if (path.find_first_of("\r\n") != std::string::npos)
    fail(Fault::cannot_write, "a depfile cannot name a file with a line break in its name");
  // Make takes a(b) for a member of an archive, and a backslash at the end for an escape.
  const bool ends_badly = path.ends_with(')') || path.ends_with('\\');
  std::error_code ignored;
  if (ends_badly && std::filesystem::is_directory(path, ignored)) path += "/.";
  std::size_t backslashes = 0;
  // Make and Ninja know the colon of a drive.
  std::string text = std::filesystem::path(path).root_name().generic_string();
  for (const char c : path.substr(text.size())) {
    if (special.find(c) != std::string_view::npos) text.append(backslashes + 1, '\\');
    text.append(c == '$' ? 2 : 1, c);
    backslashes = c == '\\' ? backslashes + 1 : 0;
  }
  // A wildcard that matches just that character.
  if (text.ends_with(')')) text.replace(text.size() - 1, 1, "[)]");
  if (text.ends_with('\\')) text.replace(text.size() - 1, 1, "[\\\\]");
  return text;
}

}  // namespace

std::string depfile_text(std::string_view target, const std::vector<std::string>& paths,
                         const Context& context) {
  constexpr std::string_view unreadable = ";|=\t";
  if (target.find_first_of(unreadable) != std::string_view::npos) {
    warn(context, "depfile-name",
         "Make cannot read the name {}, so its depfile works only with Ninja", target);
  }
  // With a bare %, Make would take the rule for a pattern and ignore it.
  std::string rule = escaped_for_make(std::string(target), " #:%") + ':';
  // A rule for each path lets Make go on when that is deleted.
  std::string empty_rules;
  for (const std::string& path : paths) {
    if (path.find_first_of(unreadable) != std::string::npos) {
      warn(context, "depfile-name", "Make cannot read the name {}, so the depfile leaves it out",
           path);
      continue;
    }
    const std::string name = escaped_for_make(path, " #:");
    rule.append(" \\\n  ").append(name);
    // Ninja refuses an escaped % here. A pattern matches its own name, but needs a recipe to count.
    empty_rules.append(name).append(name.find('%') == std::string::npos ? ":\n" : ": ;\n");
  }
  return rule + '\n' + empty_rules;
}

}  // namespace pbrbake
