#include "scene/mtl_file.h"

#include <algorithm>

#include "core/report.h"
#include "core/text.h"
#include "io/decoded.h"

namespace pbrbake {
namespace {

/// Takes up to `most` numbers from the start of a line.
std::vector<float> take_numbers(std::string_view& line, std::size_t most) {
  std::vector<float> numbers;
  for (std::string_view rest = line; numbers.size() < most; line = rest) {
    // Exporters write a decimal comma where that is the custom, and people write commas between
    // numbers.
    std::string word(take_word(rest));
    if (word.ends_with(',')) word.pop_back();
    std::ranges::replace(word, ',', '.');
    const std::optional<float> number = parse_factor(word);
    if (!number) break;
    numbers.push_back(*number);
  }
  return numbers;
}

/// Throws Error if the statement is one that counts, and its numbers cannot be read.
std::vector<float> numbers_of(const std::string& key, std::string_view line) {
  std::string_view rest = trimmed(line);
  if (rest.starts_with("-halo")) take_word(rest);
  std::vector<float> numbers = take_numbers(rest, 3);
  if (is_among(key, "kd ke d tr pm pr") && (numbers.empty() || numbers.size() == 2)) {
    fail(Fault::damaged, "{} is '{}', but must be one number, or three with spaces between them",
         key, printable(trimmed(line).substr(0, 40)));
  }
  return numbers;
}

/// Options come first. The rest of the line is the file's name, which may have spaces.
MtlTexture texture_in(std::string_view line) {
  MtlTexture texture;
  while (true) {
    std::string_view rest = line;
    const std::string option = lower_case(std::string(take_word(rest)));
    if (is_among(option, "-o -s -t")) {
      std::vector<float> numbers = take_numbers(rest, 3);
      numbers.resize(std::min<std::size_t>(numbers.size(), 2));
      if (option != "-t")
        std::ranges::copy(numbers, (option == "-s" ? texture.scale : texture.offset).begin());
    } else if (option == "-mm") {
      const std::vector<float> numbers = take_numbers(rest, 2);
      if (numbers.size() == 2)
        std::tie(texture.base, texture.gain) = std::pair(numbers[0], numbers[1]);
    } else if (is_among(
                   option,
                   "-blendu -blendv -bm -boost -cc -clamp -colorspace -imfchan -texres -type")) {
      const std::string value = lower_case(std::string(take_word(rest)));
      if (option == "-imfchan") texture.channel = value[0];
      if (option == "-clamp") texture.clamps = value == "on";
      if (option == "-colorspace") texture.colour_space = value;
    } else {
      break;
    }
    line = rest;
  }
  texture.file = unquoted(trimmed(line));
  return texture;
}

}  // namespace

std::vector<MtlMaterial> read_mtl(std::string_view text) {
  if (text.find('\0') != std::string_view::npos) fail(Fault::damaged, "it is not a text file");
  const bool ends_open = !text.ends_with('\n') && !text.ends_with('\r');
  std::vector<MtlMaterial> materials;
  while (!text.empty()) {
    std::string_view line = text.substr(0, text.find_first_of("\r\n"));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    const std::string key = lower_case(std::string(take_word(line)));
    // Names such as `Material #25` are common, so a comment needs a space after its sign.
    line = line.substr(0, std::min(line.find(" # "), line.find("\t#")));
    if (ends_open && text.empty() && !key.empty() && key[0] != '#' && key != "newmtl" &&
        trimmed(line).empty())
      fail(Fault::damaged, "the file is cut off");
    if (key == "newmtl") {
      if (materials.size() == max_mtl_materials)
        fail(Fault::over_limit, "it has more materials than the limit of {}", max_mtl_materials);
      materials.push_back({std::string(trimmed(line))});
    } else if (materials.empty()) {
      continue;
    } else if (key.starts_with("map_") || is_among(key, "bump disp norm refl")) {
      if (MtlTexture texture = texture_in(line); !texture.file.empty())
        materials.back().textures[key] = std::move(texture);
    } else if (std::vector<float> numbers = numbers_of(key, line); !numbers.empty()) {
      materials.back().numbers[key] = std::move(numbers);
    }
  }
  return materials;
}

}  // namespace pbrbake
