// OpenEXR's own library reads what tinyexr does not.

#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfInputPart.h>
#include <ImfMultiPartInputFile.h>
#include <ImfRgbaFile.h>
#include <ImfStdIO.h>
#include <ImfTileDescription.h>
#include <ImfVersion.h>

#include <algorithm>
#include <array>
#include <memory>

#include "io/formats/module_interface.h"

namespace pbrbake {
namespace {

void read_chroma(const std::string& path, const ExrRequest& request, int first, int end,
                 float* values) {
  if (request.part != 0)
    throw std::runtime_error("luminance and chroma are read only from the first part");
  const ExrWindow& data = request.data;
  Imf::RgbaInputFile file(path.c_str(), request.layer, 0);
  std::vector<Imf::Rgba> row(data.width);
  file.setFrameBuffer(Imf::ComputeBasePointer(row.data(), {data.x, 0}, data.width), 1, 0);
  for (int y = first; y < end; ++y) {
    file.readPixels(data.y + y);
    for (const Imf::Rgba& texel : row) {
      const std::array<float, 4> rgba = {texel.r, texel.g, texel.b, texel.a};
      values = std::copy_n(rgba.begin(), request.channels.size(), values);
    }
  }
}

void read_rows(Imf::InputPart& part, const ExrRequest& request, int first, int end, float* values) {
  const ExrWindow& data = request.data;
  const Imath::Box2i box({data.x, data.y + first}, {data.x + (data.width - 1), data.y + (end - 1)});
  Imf::FrameBuffer buffer;
  const std::size_t texel_bytes = request.channels.size() * sizeof(float);
  for (std::size_t c = 0; c < request.channels.size(); ++c) {
    if (!request.channels[c].empty()) {
      buffer.insert(request.channels[c],
                    Imf::Slice::Make(Imf::FLOAT, values + c, box, texel_bytes));
    }
  }
  part.setFrameBuffer(buffer);
  part.readPixels(box.min.y, box.max.y);
}

template <typename Action>
void catching(std::string& error, const Action& action) {
  try {
    action();
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception& thrown) {
    error = thrown.what();
  }
}

ExrPart part_of(const Imf::Header& header) {
  const auto corners = [](const Imath::Box2i& box) {
    return std::array{box.min.x, box.min.y, box.max.x, box.max.y};
  };
  ExrPart part{.data = corners(header.dataWindow()), .display = corners(header.displayWindow())};
  for (auto at = header.channels().begin(); at != header.channels().end(); ++at)
    part.channels[at.name()] = at.channel().type == Imf::HALF;
  for (auto at = header.begin(); at != header.end(); ++at) {
    Imf::StdOSStream value;
    at.attribute().writeValueTo(value, Imf::EXR_VERSION);
    part.attributes[at.name()] = value.str();
  }
  return part;
}

ExrRows open_rows(const std::string& path, const ExrRequest& request, int& block_rows) {
  const auto file = std::make_shared<Imf::MultiPartInputFile>(path.c_str(), 0);
  Imf::InputPart part(*file, request.part);
  const Imath::Box2i box = part.header().dataWindow();
  const Imath::V2i span = box.max - box.min;
  if (ExrWindow{box.min.x, box.min.y, span.x + 1, span.y + 1} != request.data)
    throw std::runtime_error("it has two data windows");
  const Imf::Header& header = part.header();
  block_rows = header.hasTileDescription()
                   ? static_cast<int>(std::min(header.tileDescription().ySize, 1U << 16))
               : header.compression() == Imf::DWAB_COMPRESSION ? 256
                                                               : 32;
  return
      [file, part, path, request](int first, int end, float* values, std::string& error) mutable {
        catching(error, [&] {
          if (request.chroma) {
            read_chroma(path, request, first, end, values);
          } else {
            read_rows(part, request, first, end, values);
          }
        });
      };
}

}  // namespace
}  // namespace pbrbake

PBRBAKE_ENTRY_POINT pbrbake::ExrOpen pbrbake_exr_open_2;

int pbrbake_exr_open_2(const std::string& path, const pbrbake::ExrRequest& request,
                       pbrbake::ExrRows& rows, std::string& error) {
  int block_rows = 1;
  pbrbake::catching(error, [&] { rows = pbrbake::open_rows(path, request, block_rows); });
  return block_rows;
}

PBRBAKE_ENTRY_POINT pbrbake::ExrParts pbrbake_exr_parts_1;

void pbrbake_exr_parts_1(const std::string& path, std::vector<pbrbake::ExrPart>& parts,
                         std::string& error) {
  pbrbake::catching(error, [&] {
    const Imf::MultiPartInputFile file(path.c_str(), 0, false);
    for (int i = 0; i < file.parts(); ++i) parts.push_back(pbrbake::part_of(file.header(i)));
  });
}
