// OpenEXR's own library, which OpenImageIO loads anyway, reads what tinyexr does not. OpenImageIO
// itself refuses luminance and chroma.

#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfInputPart.h>
#include <ImfMultiPartInputFile.h>
#include <ImfRgbaFile.h>
#include <ImfThreading.h>

#include <array>
#include <mutex>

#include "io/oiio_interface.h"

namespace pbrbake {
namespace {

void read_chroma(const std::string& path, const ExrRequest& request, float* values) {
  if (request.part != 0)
    throw std::runtime_error("luminance and chroma are read only from the first part");
  const ExrWindow& data = request.data;
  Imf::RgbaInputFile file(path.c_str(), request.layer, 0);
  std::vector<Imf::Rgba> row(data.width);
  file.setFrameBuffer(Imf::ComputeBasePointer(row.data(), {data.x, 0}, data.width), 1, 0);
  for (int y = 0; y < data.height; ++y) {
    file.readPixels(data.y + y);
    for (const Imf::Rgba& texel : row) {
      const std::array<float, 4> rgba = {texel.r, texel.g, texel.b, texel.a};
      values = std::copy_n(rgba.begin(), request.channels.size(), values);
    }
  }
}

void read(const std::string& path, const ExrRequest& request, int threads, float* values) {
  const int workers = threads > 1 ? threads : 0;
  {
    static std::mutex mutex;
    const std::scoped_lock lock(mutex);
    if (Imf::globalThreadCount() < workers) Imf::setGlobalThreadCount(workers);
  }
  Imf::MultiPartInputFile file(path.c_str(), workers);
  Imf::InputPart part(file, request.part);
  const Imath::Box2i box = part.header().dataWindow();
  const Imath::V2i span = box.max - box.min;
  if (ExrWindow{box.min.x, box.min.y, span.x + 1, span.y + 1} != request.data)
    throw std::runtime_error("it has two data windows");
  if (request.chroma) {
    read_chroma(path, request, values);
    return;
  }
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

}  // namespace
}  // namespace pbrbake

extern "C" __attribute__((visibility("default"))) pbrbake::ExrRead pbrbake_exr_read_1;

void pbrbake_exr_read_1(const std::string& path, const pbrbake::ExrRequest& request, int threads,
                        float* values, std::string& error) {
  try {
    pbrbake::read(path, request, threads, values);
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception& thrown) {
    error = thrown.what();
  }
}
