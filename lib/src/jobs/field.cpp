#include "jobs/field.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <climits>

#include "core/text.h"
#include "core/wording.h"
#include "io/decoded.h"
#include "io/output_names.h"

namespace pbrbake {
namespace {

/// NaN if the value is no number.
double number_in(const Value& value) {
  if (const auto* text = std::get_if<std::string>(&value))
    return parse_number<double>(*text).value_or(NAN);
  if (const auto* list = std::get_if<std::vector<double>>(&value))
    return list->size() == 1 ? list->front() : NAN;
  return std::holds_alternative<double>(value) ? std::get<double>(value) : NAN;
}

std::vector<double> numbers_in(const Value& value) {
  std::vector<double> numbers = {number_in(value)};
  if (const auto* list = std::get_if<std::vector<double>>(&value)) numbers = *list;
  if (const auto* text = std::get_if<std::string>(&value)) {
    numbers.clear();
    for (const std::string& part : split(*text, ',')) numbers.push_back(number_in(part));
  }
  if (numbers.empty() || !std::ranges::all_of(numbers, [](double x) { return std::isfinite(x); }))
    fail(Fault::bad_option, "numbers with commas between them");
  return numbers;
}

/// K, M and G are powers of 1024, and may be followed by B or iB.
double size_in(const Value& value) {
  double size = number_in(value);
  const std::string text = lower_case(to_text(value));
  const std::size_t at = text.find_first_of("kmg");
  if (const std::string rest = text.substr(at + 1);
      at != std::string::npos && (rest.empty() || rest == "b" || rest == "ib")) {
    size = number_in(text.substr(0, at)) * (text[at] == 'k'   ? 0x1p10
                                            : text[at] == 'm' ? 0x1p20
                                                              : 0x1p30);
  }
  if (!(size >= 1 && size < 0x1p60)) fail(Fault::bad_option, "a size such as 64K, 800M or 4G");
  return size;
}

/// Throws Error with what it expected.
Value converted(const Field& row, const Value& value) {
  const double number = number_in(value);
  std::string text = to_text(value);
  const std::string word = lower_case(text);
  switch (row.kind) {
    case ValueKind::toggle:
      if (word != "true" && word != "false") fail(Fault::bad_option, "true or false");
      return word == "true";
    case ValueKind::integer:
      if (!(std::abs(number) <= INT_MAX) || number != std::floor(number))
        fail(Fault::bad_option, "a whole number");
      return number;
    case ValueKind::number:
      if (!std::isfinite(number)) fail(Fault::bad_option, "a number such as 1.5");
      return number;
    case ValueKind::numbers:
      return numbers_in(value);
    case ValueKind::size:
      return size_in(value);
    case ValueKind::choice:
      if (row.choice_for(word).empty()) {
        fail(Fault::bad_option, "one of {}.{}", fmt::join(row.choices, ", "),
             did_you_mean(word, row.choices));
      }
      return std::string(row.choice_for(word));
    case ValueKind::path:
      if (text.empty()) fail(Fault::bad_option, "a file name");
      break;
    case ValueKind::text:
      break;
  }
  return text;
}

}  // namespace

std::string to_text(const Value& value) {
  if (const auto* list = std::get_if<std::vector<double>>(&value))
    return fmt::format("{}", fmt::join(*list, ","));
  if (const auto* number = std::get_if<double>(&value)) return fmt::to_string(*number);
  if (const auto* on = std::get_if<bool>(&value)) return fmt::to_string(*on);
  return std::get<std::string>(value);
}

Field field(std::string_view usage, ValueKind kind, std::string help,
            std::function<void(const Value&)> store) {
  const std::size_t space = usage.find(' ');
  Field row{{.kind = kind, .help = std::move(help), .positional = !usage.starts_with('-')},
            std::move(store)};
  if (space != std::string_view::npos) row.value_name = usage.substr(space + 1);
  for (const std::string& name : split(usage.substr(0, space), ',')) {
    if (name.size() == 2 && !row.positional) row.letter = name[1];
    if (name.size() != 2) row.names.push_back(name.substr(row.positional ? 0 : 2));
  }
  return row;
}

Value Field::set(std::string_view name, const Value& value) const {
  try {
    Value own = converted(*this, value);
    store(own);
    return own;
  } catch (const Error& expected) {
    fail(Fault::bad_option, "{} is '{}', but must be {}",
         positional ? std::string(name) : phrase("<{}>", name.substr(name.find_first_not_of('-'))),
         to_text(value), expected);
  }
}

Option Field::described() const {
  Option option = static_cast<const Option&>(*this);
  if (!choices.empty())
    option.help += ": " + (choices_text.empty() ? one_of(choices) : std::string(choices_text));
  if (!extensions.empty()) option.help += ": " + one_of(extensions);
  if (range) option.help += ", " + to_text(*range);
  std::string usual = default_text;
  if (usual.empty() && !required && kind != ValueKind::toggle && !load().empty()) {
    usual = kind == ValueKind::number ? fmt::format("{:.5g}", number_in(load()[0]))
                                      : to_text(load()[0]);
  }
  if (!usual.empty()) option.help += " [" + usual + ']';
  return option;
}

bool attach_to(Input& member, const Input& texture) {
  if (member.name() != texture.name()) return false;
  member = texture;
  return true;
}

bool attach_to(std::optional<Input>& member, const Input& texture) {
  return member && attach_to(*member, texture);
}

bool attach_to(Inputs& member, const Input& texture) {
  return std::ranges::count_if(member, [&](Input& one) { return attach_to(one, texture); }) > 0;
}

Fields operator+(Fields first, Fields second) {
  std::ranges::move(second, std::back_inserter(first));
  return first;
}

void check(const Fields& fields) {
  for (const Field& row : fields) {
    const std::vector<Value> values = row.load();
    if (row.required && !row.may_stay_in_memory && values.empty())
      fail(Fault::bad_option, "{} is required", format_marked(row.mention()));
    for (const Value& value : values) {
      if (const auto range = row.range) check_range(row.mention(), std::get<double>(value), *range);
      if (!row.extensions.empty()) require_extension(to_text(value), row.extensions);
    }
  }
}

const Field* find_field(const Fields& fields, std::string_view name) {
  if (name.starts_with("--")) name.remove_prefix(2);
  const auto found = std::ranges::find_if(
      fields, [&](const Field& row) { return std::ranges::count(row.names, name) > 0; });
  return found == fields.end() ? nullptr : &*found;
}

}  // namespace pbrbake
