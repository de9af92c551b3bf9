#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <string_view>

namespace pbrbake {

/// A key's value. Which members are set depends on its kind.
struct UnityValue {
  std::optional<float> number{};
  /// The same, if it is an integer. A float cannot hold a large one.
  std::optional<long long> whole{};
  /// Or a vector.
  std::optional<std::array<float, 4>> colour{};
  /// A reference to another asset. `file_id` is 0 for none.
  std::string guid{};
  long long file_id = 0;
};

/// The keys of a material, a .meta file or the project's settings, whatever their depth. The first
/// of a name counts.
class UnityFile {
 public:
  static constexpr std::size_t max_keys = 20000;

  /// Throws Error with the cause alone.
  explicit UnityFile(std::string_view text);

  /// Takes the keys that it lacks from the material whose variant it is.
  void inherit(const UnityFile& parent);

  [[nodiscard]] bool has(std::string_view key) const { return values_.contains(key); }
  /// Empty if there is no such key.
  [[nodiscard]] const UnityValue& operator[](std::string_view key) const;
  [[nodiscard]] float number(std::string_view key, float otherwise) const {
    return (*this)[key].number.value_or(otherwise);
  }
  /// The key and the guid of each of its textures.
  [[nodiscard]] std::map<std::string, std::string> textures() const;
  /// Whether its shader's keywords include the one for emission.
  [[nodiscard]] bool emits() const { return emits_; }

 private:
  std::map<std::string, UnityValue, std::less<>> values_;
  bool emits_ = false;
};

/// The first guid in `text`, which is then cut off after it. Empty if there is none.
[[nodiscard]] std::string_view take_guid(std::string_view& text);

/// Throws Error if the text of a material ends early. YAML has no mark at its end, so a file that
/// ends between two of its colours passes.
void check_whole_material(std::string_view text);

}  // namespace pbrbake
