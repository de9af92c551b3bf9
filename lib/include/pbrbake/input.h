#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <type_traits>
#include <vector>

#include "pbrbake/texture.h"

namespace pbrbake {

/// A picture for a job to read: a file, or texels in memory. Copies share the texels.
class Input {
 public:
  // NOLINTBEGIN(google-explicit-constructor): a path or a Texture stands wherever an Input does.
  Input() = default;
  template <typename Name>
    requires(std::is_convertible_v<const Name&, std::filesystem::path> &&
             !std::is_same_v<Name, Input>)
  Input(const Name& file) : name_(file) {}
  /// It has the shape and the usage that it says. `name` stands for it in messages.
  Input(Texture texture, std::filesystem::path name = "texture");
  /// It says no more of itself than another program's file of this name would. With `bits` of 8 or
  /// 16, its values are codes as in a PNG, scaled to 0..1. With 32, they are floats.
  Input(Image picture, int bits, std::filesystem::path name);

  operator const std::filesystem::path&() const { return name_; }
  // NOLINTEND(google-explicit-constructor)

  [[nodiscard]] const std::filesystem::path& name() const { return name_; }
  /// Null for a file.
  [[nodiscard]] const Texture* texture() const { return texture_.get(); }
  /// Set if it was made of an Image.
  [[nodiscard]] std::optional<int> bits() const { return bits_; }

 private:
  std::filesystem::path name_;
  std::shared_ptr<const Texture> texture_;
  std::optional<int> bits_;
};

/// A list of inputs, which a list of paths can stand for.
class Inputs : public std::vector<Input> {
 public:
  using vector::vector;
  // NOLINTBEGIN(google-explicit-constructor)
  Inputs(const std::vector<std::filesystem::path>& files) : vector(files.begin(), files.end()) {}
  operator std::vector<std::filesystem::path>() const { return {begin(), end()}; }
  // NOLINTEND(google-explicit-constructor)
};

}  // namespace pbrbake
