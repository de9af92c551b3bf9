#include <algorithm>

#include "core/report.h"
#include "pbrbake/texture.h"
#include "sphere/adjustment.h"
#include "sphere/cube.h"
#include "sphere/edges.h"
#include "sphere/levels.h"
#include "sphere/resample.h"
#include "sphere/stack.h"

namespace pbrbake {
namespace {

constexpr int faces_round_equator = 4;

ResampleTarget base_target(const Texture& source, const ConvertOptions& options,
                           const Context& context) {
  const Image& base = source.levels.front();
  ResampleTarget target{.shape = options.shape.value_or(source.shape),
                        .width = options.size,
                        .edge = moves_texels(options.edge) ? options.edge : Edge::none,
                        .source_from_result = source_from_result(options.adjustment)};
  if (options.size < 0)
    fail(Fault::bad_option, "<size> is {}, but must be 1 or more", options.size);
  if (target.shape == source.shape && (target.width == 0 || target.width == base.width())) {
    target.width = base.width();
    target.height = face_height(source.shape, base);
    return target;
  }
  const bool cube = target.shape == Shape::cube;
  if (target.width == 0) {
    target.width =
        cube ? std::max(1, base.width() / faces_round_equator) : base.width() * faces_round_equator;
  }
  target.height = cube ? target.width : std::max(1, target.width / 2);
  if (1.0 * target.width * target.height * (cube ? face_count : 1) >
      static_cast<double>(std::min(context.max_texels, most_texels))) {
    fail(Fault::over_limit,
         "a {} of size {} is over the limit of {} texels.\nPass a smaller <size>, or raise "
         "<max-texels>.",
         name_of(target.shape), target.width, context.max_texels);
  }
  return target;
}

}  // namespace

Texture convert(const Texture& source, const ConvertOptions& options, const Context& context) {
  check_stack(source);
  if (source.layers > 0) {
    return map_layers(source,
                      [&](const Texture& layer) { return convert(layer, options, context); });
  }
  check_adjustment(options.adjustment);
  const int available = static_cast<int>(source.levels.size());
  if (options.levels < 0 || options.levels > available) {
    fail(Fault::bad_option, "<levels> is {}, but the input has {}", options.levels, available);
  }
  ResampleTarget target = base_target(source, options, context);
  const Image& base = source.levels.front();
  const bool moves = target.shape != source.shape || target.width != base.width() ||
                     target.source_from_result != Mat3{} || target.edge != Edge::none;
  check_edge_width(options.edge, options.edge_width);
  const bool fixes_edges = options.edge != Edge::none;
  if (fixes_edges && (target.shape != Shape::cube || source.shape == Shape::flat)) {
    fail(Fault::unsuitable_input, "only a cube has edges for <edge={}> to fix",
         name_of(options.edge));
  }
  if (fixes_edges && source.recipe && source.recipe->edge != Edge::none) {
    fail(Fault::unsuitable_input, "the input has {} edges already.\nBake it again from its source.",
         name_of(source.recipe->edge));
  }
  if (source.shape != Shape::flat && target.shape == Shape::flat) {
    fail(Fault::unsuitable_input,
         "a {} cannot be made flat.\nTo read it as a plain picture, pass <layout=flat>.",
         name_of(source.shape));
  }
  if (moves && source.shape == Shape::flat) {
    fail(Fault::unsuitable_input,
         "only a panorama or a cube can be reshaped or turned, and this is a flat {}x{} "
         "picture.\nIf it is a panorama, pass <layout=panorama>.",
         base.width(), base.height());
  }

  Texture result{
      .shape = target.shape, .usage = source.usage, .glows = source.glows, .depth = source.depth};
  const int count = std::min(options.levels == 0 ? available : options.levels,
                             full_level_count(std::max(target.width, target.height)));
  for (int level = 0; level < count; ++level) {
    const Image& image = source.levels[level];
    result.levels.push_back(moves ? resample(source.shape, image, target, context) : image);
    if (fixes_edges) join_faces_of_light(result.levels.back(), options.edge, options.edge_width);
    expose(result.levels.back(), options.adjustment.exposure_stops);
    target.width = std::max(1, target.width / 2);
    target.height = std::max(1, target.height / 2);
  }

  // What a level means depends on how many there are and, for one ramp, on the size.
  if (count == available && (options.size == 0 || !moves)) result.recipe = source.recipe;
  if (result.recipe && fixes_edges) {
    result.recipe->edge = options.edge;
    result.recipe->edge_width = options.edge_width;
  }
  if (moves && source.recipe && source.recipe->edge != Edge::none) {
    warn(context, "baked-edges",
         "the input has {} edges, which resampling spoils.\nBake it again from its source.",
         name_of(source.recipe->edge));
    result.recipe.reset();
  }
  return result;
}

}  // namespace pbrbake
