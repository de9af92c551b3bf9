#include "io/formats/unread_formats.h"

#include "core/report.h"
#include "core/text.h"
#include "io/encoded.h"

namespace pbrbake {
namespace {

using namespace std::string_view_literals;

struct UnreadTexels {
  std::uint32_t GpuFormat::* api;
  std::uint32_t first;
  std::uint32_t last;
  std::string_view name;
};

constexpr auto vulkan = &GpuFormat::vulkan;
constexpr auto opengl = &GpuFormat::opengl;
constexpr auto dxgi = &GpuFormat::dxgi;
constexpr std::string_view integers = "a format of whole numbers that are not normalised";
constexpr std::string_view depth_format = "a format for depth or stencil";
constexpr std::string_view video = "a format for video";

// The first row that fits is taken. A range may span formats that are read.
constexpr auto unread_texels = std::to_array<UnreadTexels>({
    {vulkan, 11, 108, integers},
    {vulkan, 110, 121, "a format of 64 bits a channel"},
    {vulkan, 124, 130, depth_format},
    {vulkan, 147, 152, "ETC2"},
    {vulkan, 153, 156, "EAC"},
    {vulkan, 1000054000, 1000054007, "PVRTC"},
    {vulkan, 1000156000, 1000156033, video},
    {vulkan, 1000288000, 1000288029, "ASTC 3D"},
    {opengl, 0x87EE, 0x87EE, "ATC"},
    {opengl, 0x88EE, 0x88EE, "ETC1"},
    {opengl, 0x8A54, 0x8A57, "PVRTC"},
    {opengl, 0x8C00, 0x8C03, "PVRTC"},
    {opengl, 0x8C92, 0x8C93, "ATC"},
    {opengl, 0x8D64, 0x8D64, "ETC1"},
    {opengl, 0x9137, 0x9138, "PVRTC"},
    {opengl, 0x9270, 0x9273, "EAC"},
    {opengl, 0x9274, 0x9279, "ETC2"},
    {opengl, 0x93C0, 0x93E9, "ASTC 3D"},
    {opengl, 0x93F0, 0x93F1, "PVRTC"},
    {dxgi, 19, 22, depth_format},
    {dxgi, 40, 40, depth_format},
    {dxgi, 44, 47, depth_format},
    {dxgi, 55, 55, depth_format},
    {dxgi, 1, 64, "a format of whole numbers that are not normalised, or one without a type"},
    {dxgi, 68, 69, video},
    {dxgi, 100, 114, video},
    {dxgi, 130, 132, video},
    {dxgi, 133, 187, "ASTC in DDS"},
});

/// By the start of a FourCC.
constexpr auto unread_four_ccs =
    std::to_array<std::pair<std::string_view, std::string_view>>({{"AS", "ASTC"},
                                                                  {"ATC", "ATC"},
                                                                  {"ET", "ETC"},
                                                                  {"EA", "EAC"},
                                                                  {"PTC", "PVRTC"},
                                                                  {"YUY2", video},
                                                                  {"UYVY", video},
                                                                  {"RGBG", video},
                                                                  {"GRGB", video},
                                                                  {"XBOX", "tiled for an Xbox"}});

struct UnreadFile {
  std::size_t offset;
  std::string_view signature;
  std::string_view name;
};

constexpr auto unread_files = std::to_array<UnreadFile>({
    {0, "\x13\xAB\xA1\x5C", "an ASTC file"},
    {0, "sB\x13\0"sv, "a Basis Universal file"},
    {0, "PKM ", "an ETC file"},
    {0, "PVR\3", "a PowerVR texture"},
    {0, "Hx", "a Crunch texture"},
    {0, "GST2", "a texture that Godot imported"},
    {0, "GDST", "a texture that Godot imported"},
    {0, "\xC1\x83\x2A\x9E", "an Unreal asset"},
    {0, "VTF\0"sv, "a Valve texture"},
    {0, "gimp xcf", "a GIMP project"},
    {0, "PK\3\4", "a ZIP archive, or a project such as Krita's"},
    {0, "%PDF", "a PDF document"},
    {0, "<svg", "an SVG drawing"},
    {0, "<?xml", "an XML file, such as an SVG drawing"},
    {0, "\xFF\x0A", "a JPEG XL file"},
    {4, "JXL ", "a JPEG XL file"},
});

}  // namespace

void fail_unread_texels(std::uint32_t GpuFormat::* api, std::uint32_t number) {
  const std::string letters = raw_bytes(number);
  const std::string code = api == vulkan   ? fmt::format("{} in Vulkan", number)
                           : api == opengl ? fmt::format("{:#06x} in OpenGL", number)
                           : api == dxgi   ? fmt::format("{} in DXGI", number)
                           : number < 256  ? fmt::format("{} in Direct3D 9", number)
                                           : printable(letters);
  std::string_view name;
  for (const UnreadTexels& row : unread_texels) {
    if (name.empty() && row.api == api && number >= row.first && number <= row.last)
      name = row.name;
  }
  for (const auto& [start, meaning] : unread_four_ccs) {
    if (api == &GpuFormat::four_cc && letters.starts_with(start)) name = meaning;
  }
  fail(Fault::unsupported,
       "its texel format, {}, is not one that pbrbake reads.\nExport it as BC1 to BC7, RGBA8 or "
       "RGBA16F instead, or use the picture that it was made from.",
       name.empty() ? code : fmt::format("{} ({})", name, code));
}

void check_known_unread(Bytes content) {
  const std::string_view text = as_text(content);
  for (const auto& [offset, signature, name] : unread_files) {
    if (text.size() > offset && text.substr(offset).starts_with(signature)) {
      fail(Fault::unsupported,
           "it is {}, which pbrbake does not read.\nExport the picture as PNG, TGA, EXR or DDS.",
           name);
    }
  }
}

}  // namespace pbrbake
