#pragma once

#include <algorithm>
#include <optional>

#include "core/option_ranges.h"
#include "pbrbake/commands.h"
#include "pbrbake/names.h"

namespace pbrbake {

namespace fs = std::filesystem;
using Extensions = std::vector<std::string_view>;

/// What a job does with a path. `faces` is one file, or the six faces of a cube.
enum class PathRole { none, file, faces, file_or_folder, scene, output_file, output_folder };

/// A row of a job's table: an option, and the member of one job that holds its value. Flags,
/// manifest keys, cache keys, the help, the man page and completion all come from these rows.
struct Field : Option {
  /// Puts a value of the field's kind into the member. Throws Error with what it expected.
  std::function<void(const Value&)> store{};
  /// What the member holds. Nothing if it is unset.
  std::function<std::vector<Value>()> load = [] { return std::vector<Value>(); };
  /// For a picture: puts a texture in the place of the file of its name. Returns whether there is
  /// one.
  std::function<bool(const Input&)> attach = [](const Input&) { return false; };
  /// For a choice: the name of the choice that a word in lower case stands for, or nothing.
  std::string_view (*choice_for)(std::string_view word) = nullptr;
  std::optional<OptionRange> range{};
  std::string default_text{};
  /// Stands in the help for a list of choices that would be too long.
  std::string_view choices_text{};
  PathRole role = PathRole::none;
  /// Those that an output may have. The first is for outputs that go into a folder.
  Extensions extensions{};
  /// A placeholder that the job itself fills in.
  std::string_view own_placeholder{};
  /// Its files may be models or materials, which refer to others.
  bool refers = false;

  Field&& needed() && {
    required = true;
    return std::move(*this);
  }
  Field&& referring() && {
    refers = true;
    return std::move(*this);
  }
  Field&& within(OptionRange allowed) && {
    range = allowed;
    return std::move(*this);
  }
  /// The default, where the member's own value does not tell it.
  Field&& by_default(const auto& text) && {
    default_text = fmt::format("{}", text);
    return std::move(*this);
  }
  Field&& as(PathRole use, Extensions allowed = {}) && {
    role = use;
    extensions = std::move(allowed);
    return std::move(*this);
  }
  Field&& as(ValueKind other) && {
    kind = other;
    return std::move(*this);
  }

  [[nodiscard]] bool is_input() const { return positional && kind == ValueKind::path; }
  [[nodiscard]] bool is_output() const { return role >= PathRole::output_file; }
  /// "--size", or the name of a positional argument.
  [[nodiscard]] std::string label() const { return (positional ? "" : "--") + names.front(); }
  /// The same in the format of a message.
  [[nodiscard]] std::string mention() const {
    return positional ? names.front() : '<' + names.front() + '>';
  }
  /// Stores a value, and returns it in the field's own kind and spelling. Errors call it `name`.
  [[nodiscard]] Value set(std::string_view name, const Value& value) const;
  /// With the choices, the range and the default added to the help.
  [[nodiscard]] Option described() const;
};

using Fields = std::vector<Field>;
[[nodiscard]] Fields operator+(Fields first, Fields second);

/// A field that stores its value in a way of its own. `usage` is as the help shows it:
/// "-o,--output FILE", "--wetness,--level W", "--mirror", or "mesh FILE" for a positional argument.
[[nodiscard]] Field field(std::string_view usage, ValueKind kind, std::string help,
                          std::function<void(const Value&)> store);

/// A switch that sets `member` to `value`, such as --no-mips.
template <typename Member>
Field toggle(std::string_view usage, Member& member, Member value, std::string help) {
  return field(usage, ValueKind::toggle, std::move(help), [&member, value](const Value& on) {
    if (std::get<bool>(on)) member = value;
  });
}

/// How a member of each type is described, stored and loaded.
template <typename Member>
struct Binding {
  static constexpr bool is_number = std::is_arithmetic_v<Member> && !std::is_same_v<Member, bool>;
  static constexpr bool is_path = std::is_same_v<Member, fs::path> || std::is_same_v<Member, Input>;
  static constexpr bool is_text = std::is_constructible_v<Member, std::string>;

  static void describe(Field& row) {
    row.kind = std::is_same_v<Member, bool> ? ValueKind::toggle
               : is_path                    ? ValueKind::path
               : std::is_enum_v<Member>     ? ValueKind::choice
               : std::is_integral_v<Member> ? ValueKind::integer
               : is_number                  ? ValueKind::number
               : is_text                    ? ValueKind::text
                                            : ValueKind::numbers;
    if (row.kind == ValueKind::path) row.role = PathRole::file;
    if constexpr (std::is_enum_v<Member>) {
      row.choices = {Names<Member>::all.begin(), Names<Member>::all.end()};
      row.choice_for = [](std::string_view word) {
        const std::optional<Member> found = from_name<Member>(word);
        return found ? name_of(*found) : "";
      };
    }
  }

  static void store(Member& member, const Value& value) {
    if constexpr (std::is_enum_v<Member>) {
      member = from_name<Member>(std::get<std::string>(value)).value_or(member);
    } else if constexpr (is_number || is_text) {
      member =
          static_cast<Member>(std::get<std::conditional_t<is_text, std::string, double>>(value));
    } else if constexpr (requires { std::tuple_size<Member>::value; }) {
      const auto& numbers = std::get<std::vector<double>>(value);
      if (numbers.size() != member.size())
        fail(Fault::bad_option, "{} numbers with commas between them", member.size());
      std::ranges::copy(numbers, member.begin());
    } else {
      member = std::get<Member>(value);
    }
  }

  static std::vector<Value> load(const Member& member) {
    if constexpr (std::is_enum_v<Member>) {
      return {std::string(name_of(member))};
    } else if constexpr (std::is_arithmetic_v<Member>) {
      return {static_cast<double>(member)};
    } else if constexpr (is_text) {
      const fs::path& text = member;
      return std::vector<Value>(text.empty() ? 0 : 1, text.generic_string());
    } else {
      return std::vector<Value>(member.empty() ? 0 : 1, std::vector(member.begin(), member.end()));
    }
  }
};

template <typename Member>
struct Binding<std::optional<Member>> : Binding<Member> {
  static void store(std::optional<Member>& member, const Value& value) {
    Binding<Member>::store(member.emplace(), value);
  }
  static std::vector<Value> load(const std::optional<Member>& member) {
    return member ? Binding<Member>::load(*member) : std::vector<Value>();
  }
};

template <typename Member>
  requires std::is_convertible_v<Member, std::vector<fs::path>>
struct Binding<Member> {
  static void describe(Field& row) {
    Binding<fs::path>::describe(row);
    row.repeats = true;
  }
  static void store(Member& member, const Value& value) {
    member.emplace_back(std::get<std::string>(value));
  }
  static std::vector<Value> load(const std::vector<fs::path>& member) {
    std::vector<Value> values(member.size());
    for (std::size_t i = 0; i < member.size(); ++i) values[i] = member[i].generic_string();
    return values;
  }
};

/// Field::attach for each type of member.
bool attach_to(Input& member, const Input& texture);
bool attach_to(std::optional<Input>& member, const Input& texture);
bool attach_to(Inputs& member, const Input& texture);

/// A field whose kind, choices and default are those of `member`.
template <typename Member>
Field field(std::string_view usage, Member& member, std::string help) {
  Field row = field(usage, ValueKind::text, std::move(help),
                    [&member](const Value& value) { Binding<Member>::store(member, value); });
  row.load = [&member] { return Binding<Member>::load(member); };
  if constexpr (requires { attach_to(member, Input()); })
    row.attach = [&member](const Input& texture) { return attach_to(member, texture); };
  Binding<Member>::describe(row);
  return row;
}

/// Throws Error for a missing value, a number out of range, and an output with a wrong extension.
void check(const Fields& fields);

/// Null if no field has this name, which may have its dashes.
[[nodiscard]] const Field* find_field(const Fields& fields, std::string_view name);

/// As it would be typed.
[[nodiscard]] std::string to_text(const Value& value);

}  // namespace pbrbake
