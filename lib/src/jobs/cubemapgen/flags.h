#pragma once

#include "filter/cubemapgen_chain.h"
#include "io/formats/cubemapgen_files.h"

namespace pbrbake {

/// What a command line of ModifiedCubemapgen asks for.
struct CubemapgenJob {
  /// Loads a cross, loads a face, or flips a face.
  struct Step {
    std::optional<int> face{};
    std::filesystem::path file{};
    std::string flips{};
  };
  /// In the order of their flags.
  std::vector<Step> steps;
  /// This comes after all steps, wherever its flag is.
  bool import_dds = false;
  std::filesystem::path import_file = "cube.dds";
  double degamma = 1;
  double clamp = 1e31;

  CubemapgenChain chain;
  int threads = 0;

  bool export_dds = false;
  bool export_faces = false;
  bool export_cross = false;
  std::filesystem::path export_file = "Cube.dds";
  std::filesystem::path face_prefix = "CubeFace";
  std::filesystem::path cross_prefix = "CubeCross";
  D3dFormat pixel_format = D3dFormat::a8r8g8b8;
  D3dFile file_format = D3dFile::pfm;
  double scale = 1;
  double gamma = 1;
  bool level_in_alpha = false;
};

inline constexpr auto cubemapgen_faces =
    std::to_array<std::string_view>({"XPos", "XNeg", "YPos", "YNeg", "ZPos", "ZNeg"});
inline constexpr auto d3d_file_names =
    std::to_array<std::string_view>({"BMP", "JPG", "PNG", "DDS", "DIB", "HDR", "PFM"});

[[nodiscard]] CubemapgenJob parse_cubemapgen(const std::vector<std::string>& arguments);

}  // namespace pbrbake
