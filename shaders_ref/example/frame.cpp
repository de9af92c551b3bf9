// One frame, pass by pass.

#include <pbrbake/io.h>

#include <algorithm>

#include "passes.h"
#include "scene.h"

namespace street {
namespace {

using gl::Uniforms;
using pbrbake::Usage;

constexpr vec3 eye = {0.25F, 0.62F, 0};

pbrbake::LoadedTexture load(const fs::path& file, Usage usage = Usage::data) {
  return pbrbake::load_texture({file}, {.usage = usage, .detect_layout = false});
}

gl::Texture picture(const fs::path& file, GLint wrap = GL_CLAMP_TO_EDGE) {
  return gl::upload(load(file).texture, wrap);
}

class Renderer {
 public:
  Renderer(const Scene& scene, const fs::path& folder, const View& view)
      : scene_(scene), folder_(folder), baked_(folder / "baked"), view_(view) {
    for (std::string name : techniques) {
      const float value = on(name);
      std::ranges::replace(name, '-', '_');
      shared_.emplace("with_" + name, value);
    }
    for (const Sign& sign : scene.signs) signs_.push_back(gl::upload(with_mips(paint_sign(sign))));
    add_lights_and_lens();
  }

  Frame draw() {
    draw_still_things();
    draw_figure({.shader = "", .targets = gbuffer_, .depth = depth_});
    draw_hair();
    const std::vector shaded = {gl::blank(view_.size), gl::blank(view_.size),
                                gl::blank(view_.size)};
    const double edges = shade_in_two_passes(
        {with_counts("shade.glsl"), shaded, shared_ + still_shadows() + reflected_things()});
    gl::draw({.shader = gl::file("scatter.glsl"),
              .targets = {shaded[0]},
              .uniforms = shared_ + Uniforms{{"skin_light", shaded[1]},
                                             {"geometry", shaded[2]},
                                             {"skin_albedo", skin_albedo},
                                             {"skin.colour", vec3(0.9, 0.45, 0.3) * on("skin")},
                                             {"skin.radius", 0.045}},
              .mode = gl::Mode::add});
    return {finish(depth_of_field(shaded[0], shared_)), edges};
  }

 private:
  [[nodiscard]] float on(const std::string& technique) const {
    return view_.off.contains(technique) ? 0 : 1;
  }

  [[nodiscard]] std::string with_counts(const std::string& shader) const {
    return "#define LIGHTS " + std::to_string(scene_.lights.size()) + "\n#define SIGNS " +
           std::to_string(scene_.signs.size()) + '\n' + gl::file(shader);
  }

  void add_lights_and_lens() {
    std::map<std::string, std::vector<vec4>> lists;
    for (const Light& light : scene_.lights) {
      lists["light_positions"].emplace_back(light.position, 0);
      lists["light_colours"].emplace_back(light.colour, 0);
    }
    for (const Sign& sign : scene_.signs) {
      lists["sign_centres"].emplace_back(sign.centre, 0);
      lists["sign_half_sizes"].emplace_back(sign.half_size, 0, 0);
    }
    shared_.insert(lists.begin(), lists.end());
    // The opening is wider than a real lens has, as in films that want their lights large.
    const float focal_length = 0.05F;
    shared_.insert({{"lens.aperture", 0.12 * on("bokeh")},
                    {"lens.focal_length", focal_length},
                    {"lens.focus", glm::dot(figure_place + vec3(0, 1, 0) - eye,
                                            glm::normalize(view_.target - eye))},
                    {"lens.pixels_per_unit", shared_.at("focal_pixels").numbers[0] / focal_length},
                    {"lens.widest", 64},
                    {"aperture", picture(baked_ / "aperture.dds")},
                    {"axis", figure_place},
                    {"gbuffer", gbuffer_}});
  }

  [[nodiscard]] Uniforms maps_of(const std::string& name) const {
    const fs::path dry = folder_ / "dry" / name;
    const fs::path wet =
        on("wet") > 0 && fs::exists(baked_ / "wet" / name) ? baked_ / "wet" / name : dry;
    const auto map = [&](const fs::path& folder, const std::string& role, Usage usage) {
      return gl::upload(with_mips(load(folder / (name + '_' + role + ".png"), usage).texture),
                        GL_REPEAT);
    };
    return {{"albedo_map", map(wet, "albedo", Usage::colour)},
            {"roughness_map", map(wet, "roughness", Usage::data)},
            {"normal_map", map(wet, "normal", Usage::normal)},
            {"dry_normal_map", map(dry, "normal", Usage::normal)}};
  }

  void draw_still_things() {
    const Uniforms light = {{"lightmap", picture(baked_ / "street_lightmap.exr")},
                            {"directions", picture(baked_ / "street_direction.png")},
                            {"ripples", picture(baked_ / "ripples.png", GL_REPEAT)}};
    std::map<std::string, Uniforms> maps;
    const auto draw_part = [&](const Part& part, const gl::Mesh& mesh, const Uniforms& own = {}) {
      if (!maps.contains(part.maps)) maps[part.maps] = maps_of(part.maps);
      const Uniforms material = {{"colour", part.colour}, {"kind", static_cast<int>(part.kind)}};
      gl::draw({gl::file("still.glsl"), gbuffer_,
                shared_ + light + maps[part.maps] + material + own, depth_, &mesh});
    };
    // The lightmap's model is the street with UVs for it.
    const std::vector<gl::Mesh> lit = read_glb(baked_ / "street.glb");
    for (std::size_t i = 0; i < lit.size(); ++i) draw_part(scene_.parts[i], lit[i]);
    for (const Part& bulbs : scene_.bulbs) draw_part(bulbs, bulbs.mesh);
    for (std::size_t i = 0; i < signs_.size(); ++i)
      draw_part({Kind::glowing, vec3(1)}, sign_mesh(scene_.signs[i]), {{"albedo_map", signs_[i]}});
  }

  void draw_figure(gl::Pass pass) const {
    pass.shader += gl::file("curved.glsl");
    // With much finer pieces, llvmpipe draws stray triangles.
    const Uniforms figure = {{"folds", picture(folder_ / "folds.png", GL_REPEAT)},
                             {"pieces_per_radian", 200 * on("tessellation")}};
    for (const Part& part : make_figure()) {
      pass.uniforms = shared_ + figure +
                      Uniforms{{"colour", part.colour},
                               {"smoothness", part.smoothness},
                               {"kind", static_cast<int>(part.kind)},
                               {"fold_depth", part.fold_depth * on("tessellation")}};
      pass.mesh = &part.mesh;
      gl::draw(pass);
    }
  }

  void draw_hair() const {
    const gl::Mesh strips = read_glb(baked_ / "hair.glb").at(0);
    const Uniforms hair = {
        {"colour", vec3(0.62, 0.4, 0.2)},
        {"strands", gl::upload(load(baked_ / "hair_strands.dds", Usage::colour).texture)}};
    gl::draw({gl::file("strips.glsl"), gbuffer_, shared_ + hair, depth_, &strips});
  }

  [[nodiscard]] Uniforms still_shadows() const {
    pbrbake::LoadedTexture field = load(baked_ / "field.dds");
    const auto [origin, spacing, slices] = field.grid.value_or(pbrbake::VolumeGrid{});
    field.texture.depth = slices;
    const gl::Texture volume = gl::upload(field.texture);
    const std::vector low = {gl::blank(view_.size / 2), gl::blank(view_.size / 2)};
    gl::draw(
        {with_counts("field_shadows.glsl"), low,
         shared_ + Uniforms{{"field", volume},
                            {"grid.origin", vec3(origin[0], origin[1], origin[2])},
                            {"grid.spacing", spacing},
                            {"grid.size", vec3(volume.size.x, volume.size.y / slices, slices)}}});
    return {{"still_shadows", low[0]}, {"still_geometry", low[1]}};
  }

  [[nodiscard]] Uniforms reflected_things() const {
    const gl::Texture beyond = gl::blank(view_.size / 2);
    if (on("moving-shadows") > 0) {
      draw_figure({.shader = "#define MIRRORED\n",
                   .targets = {beyond},
                   .depth = gl::blank(beyond.size, GL_DEPTH32F_STENCIL8)});
    }
    const auto probe = [&](const char* name) {
      return gl::upload(pbrbake::load_texture({baked_ / "probes" / name}).texture);
    };
    return {{"moving_shadows", shadow_mask(beyond, shared_ + Uniforms{{"ground_spread", 0.03}})},
            {"probes", std::vector{probe("near.dds"), probe("far.dds")}},
            {"sign_pictures", signs_}};
  }

  [[nodiscard]] pbrbake::Image finish(const gl::Texture& scene) const {
    pbrbake::LoadedTexture grading = load(baked_ / "grading.dds");
    const auto [ends, transition] = grading.grading.value_or(pbrbake::GradingDepths{});
    grading.texture.depth = 64;
    const gl::Texture display = gl::blank(view_.size);
    gl::draw({gl::file("finish.glsl"),
              {display},
              shared_ +
                  Uniforms{{"scene", scene},
                           {"bloom", gl::upload(pbrbake::with_mips({.levels = {gl::read(scene)}}))},
                           {"streaks", picture(baked_ / "streaks.png", GL_REPEAT)},
                           {"grading", gl::upload(grading.texture)},
                           {"grading_depths", vec3(static_cast<float>(ends.at(0)))},
                           {"grading_transition", transition}}});
    return gl::read(display);
  }

  const Scene& scene_;
  fs::path folder_;
  fs::path baked_;
  View view_;
  Uniforms shared_ = camera(eye, view_.target, view_.field_of_view, view_.size);
  std::vector<gl::Texture> gbuffer_ = blank_gbuffer(view_.size, 4);
  gl::Texture depth_ = gl::blank(view_.size, GL_DEPTH32F_STENCIL8, 4);
  std::vector<gl::Texture> signs_;
};

}  // namespace

Frame draw_frame(const Scene& scene, const fs::path& folder, const View& view) {
  return Renderer(scene, folder, view).draw();
}

}  // namespace street
