#include "material/loader.h"

#include <algorithm>

#include "core/parallel.h"
#include "core/report.h"

namespace pbrbake {
namespace {

struct Picture {
  const Source* source = nullptr;
  Usage usage = Usage::data;
  bool alpha_is_data = false;
  int uses_left = 0;
  bool started = false;
  std::shared_ptr<const Raster> raster;
  std::string problem;
  std::vector<std::string> warnings;
};

void decode(Picture& picture, Context context) {
  const Source& source = *picture.source;
  context.threads = 1;
  context.on_progress = {};
  context.on_warning = [&](std::string_view message) { picture.warnings.emplace_back(message); };
  try {
    if (source.fetch) {
      picture.raster = std::make_shared<Raster>(
          read_raster(as_bytes(source.fetch(context)), picture.usage, context));
    } else {
      picture.raster = std::make_shared<Raster>(
          read_raster(source.file, picture.usage, context, picture.alpha_is_data));
    }
  } catch (const Error& error) {
    picture.problem = source.part.empty() ? error.what() : source.part + ": " + error.what();
    std::ranges::replace(picture.problem, '\n', ' ');
  }
}

class Loader {
 public:
  Loader(const std::vector<Material>& materials, const Context& context)
      : materials_(materials), context_(context) {
    for (const Material& material : materials) {
      for (const Map& map : material.maps) {
        Picture& picture = pictures_[map.source.key()];
        picture.source = &map.source;
        if (usage_for(map.slot.role) != Usage::data) picture.usage = usage_for(map.slot.role);
        picture.alpha_is_data |= map.slot.channel == Channel::a && map.slot.role != Role::opacity;
        ++picture.uses_left;
      }
    }
  }

  /// Decodes for the materials from `first` on until the threads have enough to do. Returns the end
  /// of those.
  std::size_t decode_from(std::size_t first, std::vector<SkippedFile>& unreadable) {
    std::vector<std::pair<std::uintmax_t, Picture*>> wave;
    std::size_t end = first;
    for (; end < materials_.size() && std::cmp_less(wave.size(), 2 * worker_count(context_) - 1);
         ++end) {
      for (const Map& map : materials_[end].maps) {
        Picture& picture = pictures_[map.source.key()];
        if (!map.source.has_texels() || std::exchange(picture.started, true)) continue;
        std::error_code ignored;
        wave.emplace_back(std::filesystem::file_size(map.source.file, ignored), &picture);
      }
    }
    auto longest_first = wave;
    std::ranges::sort(longest_first, std::greater());
    parallel_for(context_, static_cast<int>(wave.size()),
                 [&](int task, int /*worker*/) { decode(*longest_first[task].second, context_); });
    for (const auto& [bytes, picture] : wave) {
      for (const std::string& message : picture->warnings)
        warn(context_, "{}: {}", picture->source->file.string(), message);
      if (!picture->raster) unreadable.push_back({picture->source->file, picture->problem});
    }
    return end;
  }

  LoadedMaterial take(const Material& material) {
    LoadedMaterial loaded{&material};
    for (const Map& map : material.maps) {
      Picture& picture = pictures_[map.source.key()];
      const MapView view{&map, picture.raster};
      if (--picture.uses_left == 0) picture.raster.reset();
      if (map.slot.channel == Channel::a && !map.slot.tentative && material.model_files.empty() &&
          view.raster && !has_alpha(view.raster->channels)) {
        warn(context_, "{} has no alpha, so its {} is taken as white", map.source.file.string(),
             name_of(map.slot.role));
      }
      if (map.source.has_texels() && !view.raster) {
        loaded.missing.insert(view.role());
      } else if ((view.role() >= Role::opacity || loaded.find(view.role()) == nullptr) &&
                 view.holds()) {
        loaded.views.push_back(view);
      }
    }
    return loaded;
  }

 private:
  const std::vector<Material>& materials_;
  const Context& context_;
  std::map<std::string, Picture> pictures_;
};

}  // namespace

const MapView* LoadedMaterial::find(Role role) const {
  const auto found = std::ranges::find(views, role, &MapView::role);
  return found == views.end() ? nullptr : &*found;
}

std::string LoadedMaterial::signature(const std::vector<Role>& roles) const {
  std::string text;
  for (const MapView& view : views) {
    if (std::ranges::count(roles, view.role()) == 0) continue;
    const Float4 factor = view.map->factor;
    text += fmt::format("{} {} {} {} {};", slot_text(view.map->slot),
                        view.raster ? view.map->source.key() : "", float{factor[0]},
                        float{factor[1]}, float{factor[2]});
  }
  return text;
}

std::vector<SkippedFile> for_each_loaded(const std::vector<Material>& materials,
                                         const Context& context,
                                         const std::function<void(const LoadedMaterial&)>& use) {
  Loader loader(materials, context);
  std::vector<SkippedFile> unreadable;
  std::size_t decoded = 0;
  for (std::size_t i = 0; i < materials.size(); ++i) {
    if (i == decoded) decoded = loader.decode_from(i, unreadable);
    use(loader.take(materials[i]));
    if (context.on_progress) {
      context.on_progress("materials",
                          static_cast<double>(i + 1) / static_cast<double>(materials.size()));
    }
  }
  return unreadable;
}

}  // namespace pbrbake
