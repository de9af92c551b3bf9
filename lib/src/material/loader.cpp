#include "material/loader.h"

#define XXH_INLINE_ALL
#include <xxhash.h>
#include <algorithm>

#include "core/parallel.h"
#include "core/report.h"
#include "io/decoded.h"
#include "material/guesses.h"

namespace pbrbake {
namespace {

/// The most memory for decoded pictures that a later material will need.
constexpr std::size_t most_waiting_bytes = std::size_t{128} << 20;

struct Picture {
  const Source* source = nullptr;
  Usage usage = Usage::data;
  bool alpha_is_data = false;
  int uses_left = 0;
  /// Something firmer than a guess at its name says that it is a map.
  bool wanted = false;
  bool started = false;
  bool reported = false;
  std::uint64_t hash = 0;
  std::shared_ptr<const Raster> raster;
  Diagnostic problem;
  std::vector<Diagnostic> warnings;
};

Bytes bytes_of(const Raster& raster) {
  return {raster.data(), raster.row_values() * raster.height << static_cast<int>(raster.depth)};
}

/// Whether a file is so unlikely to be a map that it is no error if it cannot be read.
bool is_long_shot(Guess guess) {
  return guess == Guess::colour || guess == Guess::letter_a || guess == Guess::letter_b ||
         guess == Guess::normals || guess == Guess::mask || guess == Guess::grey;
}

void decode(Picture& picture, bool hash, Context context) {
  const Source& source = *picture.source;
  context.threads = 1;
  context.on_progress = {};
  context = collecting(picture.warnings, context);
  try {
    if (source.decoded) {
      picture.raster = std::make_shared<Raster>(
          raster_of(*source.decoded, picture.usage, context, picture.alpha_is_data));
    } else if (source.fetch) {
      picture.raster = std::make_shared<Raster>(
          read_raster(as_bytes(source.fetch(context)), picture.usage, context));
    } else {
      picture.raster = std::make_shared<Raster>(
          read_raster(source.file, picture.usage, context, picture.alpha_is_data));
    }
    const Bytes texels = bytes_of(*picture.raster);
    if (hash) {
      picture.hash =
          XXH3_64bits_withSeed(texels.data(), texels.size(), picture.raster->row_values());
    }
  } catch (const Error& error) {
    picture.problem = source.part.empty() ? error.diagnostic()
                                          : located(error.diagnostic(), at_place(source.part));
  }
}

/// Keeps a glTF file open from one of its materials to the next, so that it is parsed once.
void hold_model(const Material& material, std::shared_ptr<GltfSurfaces>& model,
                const Context& context) {
  if (std::ranges::none_of(material.maps, [](const Map& map) { return map.mapping.has_value(); }) ||
      !material.open_surfaces)
    return;
  try {
    model = material.open_surfaces(context);
  } catch (const Error&) {
    model.reset();  // What needs the file will report it.
  }
}

class Loader {
 public:
  Loader(const std::vector<Material>& materials, bool find_twins, const Context& context)
      : materials_(materials), find_twins_(find_twins), context_(context) {
    for (const Material& material : materials) {
      for (const Map& map : material.maps) {
        Picture& picture = pictures_[map.source.key()];
        picture.source = &map.source;
        if (usage_for(map.slot.role) != Usage::data) picture.usage = usage_for(map.slot.role);
        picture.alpha_is_data |= map.slot.channel == Channel::a && map.slot.role != Role::opacity;
        picture.wanted |= !is_long_shot(map.slot.guess) && !map.slot.is_spare();
        ++picture.uses_left;
      }
    }
  }

  /// Decodes for the materials from `first` on until the threads have enough to do. Returns the end
  /// of those.
  std::size_t decode_from(std::size_t first, std::vector<SkippedFile>& unreadable) {
    drop_if_too_much();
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
    parallel_for(context_, static_cast<int>(wave.size()), [&](int task, int /*worker*/) {
      decode(*longest_first[task].second, find_twins_, context_);
    });
    for (const auto& [bytes, picture] : wave) {
      held_.push_back(picture);
      if (std::exchange(picture->reported, true)) continue;
      for (const Diagnostic& warning : picture->warnings)
        warn(naming(picture->source->file, context_), warning);
      if (!picture->raster && picture->wanted)
        unreadable.push_back(unusable(picture->source->file, picture->problem));
    }
    return end;
  }

  LoadedMaterial take(const Material& material) {
    const auto maps = std::make_shared<std::deque<Map>>();
    LoadedMaterial loaded{.material = &material, .maps = maps};
    for (const Map& map : material.maps) {
      Picture& picture = pictures_[map.source.key()];
      const std::shared_ptr<const Raster> raster = picture.raster;
      if (--picture.uses_left == 0) picture.raster.reset();
      if (map.source.has_texels() && !raster) {
        add_unread(map, picture, loaded);
        continue;
      }
      // An alpha counts as a map only if the colour of its picture does too.
      const auto is_its_picture = [&](const MapView& view) { return view.raster == raster; };
      if (map.slot.is_spare() && std::ranges::none_of(loaded.views, is_its_picture)) continue;
      Settled settled = raster ? settle(map, *raster, loaded) : Settled{{map}};
      if (!settled.reason.empty()) loaded.refuted.push_back({map.source.file, settled.reason});
      for (Map& earlier : *maps) {
        if (settled.may_hide_metal && earlier.slot.role == Role::albedo)
          earlier.doubt = "its dark parts may be metal, if its specular map is F0 after all";
      }
      if (settled.unknown) {
        loaded.missing.insert(map.slot.role);
        loaded.others.push_back({&map, raster});
      }
      for (Map& one : settled.maps) add_view({&maps->emplace_back(std::move(one)), raster}, loaded);
      if (find_twins_ && raster && !settled.maps.empty()) find_twin(picture, loaded);
    }
    for (const Map& map : material.absent) {
      loaded.missing.insert(map.slot.role);
      loaded.others.push_back({&map});
    }
    return loaded;
  }

 private:
  void drop_if_too_much() {
    std::erase_if(held_, [](const Picture* picture) { return !picture->raster; });
    std::size_t bytes = 0;
    for (const Picture* picture : held_) bytes += bytes_of(*picture->raster).size();
    for (auto oldest = held_.begin(); bytes > most_waiting_bytes; ++oldest) {
      bytes -= bytes_of(*std::exchange((*oldest)->raster, nullptr)).size();
      (*oldest)->started = false;
    }
  }

  static void add_unread(const Map& map, const Picture& picture, LoadedMaterial& loaded) {
    if (map.slot.is_spare()) return;
    if (!picture.wanted) {
      loaded.refuted.push_back(unusable(map.source.file, picture.problem));
      return;
    }
    loaded.missing.insert(map.slot.role);
    loaded.others.push_back({&map});
  }

  void add_view(const MapView& view, LoadedMaterial& loaded) const {
    const Map& map = *view.map;
    if (map.slot.channel == Channel::a && loaded.material->model_files.empty() && view.raster &&
        !has_alpha(view.raster->channels)) {
      warn(context_, "no-alpha", "{} has no alpha, so its {} is taken as white", map.source.file,
           name_of(view.role()));
    }
    const auto rival = std::ranges::find(loaded.views, view.role(), &MapView::role);
    if (view.role() >= Role::opacity || rival == loaded.views.end()) {
      loaded.views.push_back(view);
    } else if (rival->map->named && !map.named) {
      loaded.others.push_back(std::exchange(*rival, view));
    } else if (map.slot.channel == Channel::all) {
      loaded.others.push_back(view);
    }
  }

  void find_twin(const Picture& picture, LoadedMaterial& loaded) {
    const Source& source = *picture.source;
    if (source.fetch) return;
    const std::filesystem::path& first =
        firsts_.try_emplace({loaded.material->project, picture.hash}, source.file).first->second;
    // A link to the same file wastes no space, so it is no duplicate.
    if (std::error_code ignored; first != source.file && !equivalent(first, source.file, ignored))
      loaded.twins.emplace(source.key(), first);
  }

  const std::vector<Material>& materials_;
  bool find_twins_;
  const Context& context_;
  std::map<std::string, Picture> pictures_;
  /// The pictures whose texels may still be in memory, oldest first.
  std::vector<Picture*> held_;
  /// By project and hash.
  std::map<std::pair<std::filesystem::path, std::uint64_t>, std::filesystem::path> firsts_;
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
    text += fmt::format("{} {} {} {} {} {};", slot_text(view.map->slot), float{view.map->offset[0]},
                        view.raster ? view.map->source.key() : "", float{factor[0]},
                        float{factor[1]}, float{factor[2]});
  }
  return text;
}

std::vector<SkippedFile> for_each_loaded(const std::vector<Material>& materials,
                                         const Context& context,
                                         const std::function<void(const LoadedMaterial&)>& use,
                                         bool find_twins) {
  Loader loader(materials, find_twins, context);
  std::vector<SkippedFile> unreadable;
  std::size_t decoded = 0;
  std::shared_ptr<GltfSurfaces> model;
  for (std::size_t i = 0; i < materials.size(); ++i) {
    hold_model(materials[i], model, context);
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
