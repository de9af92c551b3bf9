// The excess of each texel is a source, which fills the room round it in a growing disc. All discs
// grow together, a ring at a time, so the nearest source has the first claim on a texel. Sources
// that are close together compared with the radius become one, which bounds the work for a ring.
//
// A source pours its own colour until a channel of the texel is full. Filling each channel by
// itself would put rings of yellow and red round a sun. The disc's rim is a texel wide, so that it
// is round and stays centred on the source. Where the room is all to one side, the light's mean
// direction turns. It is then done again, with the discs pushed the other way.

#include "sphere/spill.h"

#include <cfloat>
#include <map>

#include "core/colour.h"
#include "sphere/layout.h"

namespace pbrbake {
namespace {

constexpr double ring_growth = 1.3;
constexpr int most_attempts = 5;
/// Sources merge in cells of this share of the radius. What a source covers is taken off its reach,
/// so the cells stop growing at 1.5 degrees.
constexpr double merging_share = 1.0 / 3;
constexpr double widest_merging_cell = 1.5 * pi / 180;

Vec3 rgb_of(Float4 texel) {
  return {texel[0], texel[1], texel[2]};
}

double total_of(Vec3 light) {
  return light.x + light.y + light.z;
}

struct Excess {
  Vec3 centre;
  /// Radiance times solid angle.
  Vec3 light;
  /// How far from the centre its light came from.
  double radius = 0;
  /// The texels up to this far away have no more room for it.
  double filled = 0;

  void join(const Excess& other) {
    const Vec3 way = other.centre - centre;
    const double share = total_of(other.light) / total_of(light + other.light);
    radius = std::max(radius + length(way) * share, other.radius + length(way) * (1 - share));
    filled = std::min(filled - length(way) * share, other.filled - length(way) * (1 - share));
    centre = centre + way * share;
    light = light + other.light;
  }
};

/// Joins the sources that lie in one cell of a grid in space.
class MergedExcess {
 public:
  explicit MergedExcess(double cell) : cell_(cell) {}

  void add(const Excess& excess) {
    const Vec3 at = excess.centre * (1 / cell_);
    const auto [entry, fresh] =
        by_cell_.try_emplace({std::floor(at.x), std::floor(at.y), std::floor(at.z)}, excess);
    if (!fresh) entry->second.join(excess);
  }

  [[nodiscard]] std::vector<Excess> all() const {
    std::vector<Excess> sources;
    sources.reserve(by_cell_.size());
    for (const auto& [cell, excess] : by_cell_) sources.push_back(excess);
    return sources;
  }

 private:
  double cell_;
  std::map<std::array<double, 3>, Excess> by_cell_;
};

class Spiller {
 public:
  /// `push` moves the centre of each disc.
  Spiller(const Image& source, Image& image, const TexelSpace& space, Float4 ceiling, Vec3 push)
      : source_(source),
        image_(image),
        patches_(space.begin(), space.end()),
        ceiling_(ceiling),
        push_(push),
        rim_(patches_.front().step()) {}

  /// The mean way by which the light that was moved has gone aside.
  [[nodiscard]] Vec3 drift() const { return shift_ * (1 / moved_); }

  Spill run() {
    double count = 0;
    for_each_bright([&](const PatchPlaces&, int, int, Float4) { ++count; });
    if (count == 0) return {};
    // Many bright texels will fill a large disc, so the smallest rings are left out.
    double radius =
        std::min(rim_ * std::max(1.5, std::sqrt(count) / 8), std::max(reach_ / 4, rim_));
    std::vector<Excess> sources =
        take_excess(std::min(radius * merging_share, widest_merging_cell));
    const double widest = reach_ + rim_ + length(push_);
    for (bool backwards = false; !sources.empty() && radius < widest; backwards = !backwards) {
      radius = radius * ring_growth + rim_ / 2;
      // Whichever comes first gets the ring, so they take turns.
      if (backwards) std::ranges::reverse(sources);
      MergedExcess left(std::min(radius * merging_share, widest_merging_cell));
      for (Excess& source : sources) {
        if (!pour(source, radius)) left.add(source);
      }
      sources = left.all();
    }
    return finish(sources);
  }

 private:
  /// A texel that can take `most` of a source's light.
  struct Room {
    float* texel;
    Vec3 position;
    double area;
    double distance;
    double most;
  };
  /// Its right and bottom are not part of it.
  struct Rectangle {
    int left;
    int top;
    int right;
    int bottom;
  };

  template <typename Use>
  void for_each_texel(Use use) const {
    for (const PatchPlaces& patch : patches_) {
      for (int y = patch.top; y < patch.top + patch.height; ++y) {
        for (int x = patch.left; x < patch.left + patch.width; ++x)
          use(patch, x, y, load_rgba(source_, x, y));
      }
    }
  }

  template <typename Use>
  void for_each_bright(Use use) const {
    for_each_texel([&](const PatchPlaces& patch, int x, int y, Float4 texel) {
      const Int4 above = texel > ceiling_;
      if ((above[0] | above[1] | above[2]) != 0) use(patch, x, y, texel);
    });
  }

  void store(Float4 colour, float* texel) const {
    for (int c = 0; c < colour_channels(image_.channels()); ++c) texel[c] = colour[c];
  }

  std::vector<Excess> take_excess(double cell) {
    MergedExcess sources(cell);
    for_each_bright([&](const PatchPlaces& patch, int x, int y, Float4 texel) {
      store(min4(ceiling_, texel), image_.texel(x, y));
      const Vec3 over =
          rgb_of(min4(max4(texel - ceiling_, Float4{}), splat(FLT_MAX))) * patch.area(x, y);
      shift_ = shift_ - patch.position(x, y) * total_of(over);
      if (total_of(over) > 0) sources.add({patch.position(x, y), over});
    });
    return sources.all();
  }

  /// The share of the source's light that a texel of unit area has room for.
  [[nodiscard]] double room_in(const float* texel, Vec3 light) const {
    const Float4 room = max4(ceiling_ - load_rgba(texel, image_.channels()), Float4{});
    double most = DBL_MAX;
    for (const auto& [c, own] : {std::pair(0, light.x), {1, light.y}, {2, light.z}}) {
      if (own > 0) most = std::min(most, room[c] / own);
    }
    return most;
  }

  void find_room(const PatchPlaces& patch, const Rectangle& part, const Excess& source,
                 double radius) {
    const auto [left, top, right, bottom] = part;
    const int middle_x = (left + right) / 2;
    const int middle_y = (top + bottom) / 2;
    const Vec3 corner = {1.0 * (middle_x - left), 1.0 * (middle_y - top), 0};
    const double spread = patch.longest_step() * length(corner);
    const double distance = length(patch.position(middle_x, middle_y) - source.centre - push_);
    if (distance - spread > radius || distance + spread < source.filled) return;
    if (right - left > std::max(bottom - top, 4)) {
      find_room(patch, {left, top, middle_x, bottom}, source, radius);
      find_room(patch, {middle_x, top, right, bottom}, source, radius);
    } else if (bottom - top > 4) {
      find_room(patch, {left, top, right, middle_y}, source, radius);
      find_room(patch, {left, middle_y, right, bottom}, source, radius);
    } else {
      for (int y = top; y < bottom; ++y) {
        for (int x = left; x < right; ++x) add_room(patch, x, y, source, radius);
      }
    }
  }

  void add_room(const PatchPlaces& patch, int x, int y, const Excess& source, double radius) {
    const double most = room_in(image_.texel(x, y), source.light);
    if (most == 0) return;
    const Vec3 position = patch.position(x, y);
    const double distance = length(position - source.centre - push_);
    if (distance <= radius && length(position - source.centre) <= reach_ - source.radius)
      rooms_.push_back({image_.texel(x, y), position, patch.area(x, y), distance, most});
  }

  [[nodiscard]] double share_of(const Room& room, double radius) const {
    return room.most * std::clamp((radius - room.distance) / rim_, 0.0, 1.0);
  }

  [[nodiscard]] double share_within(double radius) const {
    double share = 0;
    for (const Room& room : rooms_) share += room.area * share_of(room, radius);
    return share;
  }

  /// Fills the source's disc up to `radius`. Returns whether that took all of its light.
  bool pour(Excess& source, double radius) {
    const double limit = std::min(radius, reach_ - source.radius + length(push_));
    rooms_.clear();
    for (const PatchPlaces& patch : patches_) {
      find_room(patch, {patch.left, patch.top, patch.left + patch.width, patch.top + patch.height},
                source, limit);
    }
    const bool fits = share_within(radius) >= 1;
    double too_small = std::max(source.filled, 0.0);
    for (int step = 0; fits && step < 10; ++step) {
      const double middle = (too_small + radius) / 2;
      (share_within(middle) >= 1 ? radius : too_small) = middle;
    }
    const double scale = fits ? 1 / share_within(radius) : 1;
    double poured = 0;
    for (const Room& room : rooms_) {
      const double share = scale * share_of(room, radius);
      if (share == 0) continue;
      const Float4 added = to_float4(source.light * share);
      // Rounding must not leave a sliver of room, or every later ring would come back for it.
      const Float4 sum = load_rgba(room.texel, image_.channels()) + added;
      store(added > 0 && sum > ceiling_ * 0.99999F ? ceiling_ : sum, room.texel);
      poured += room.area * share;
      shift_ = shift_ + room.position * (room.area * share * total_of(source.light));
    }
    moved_ += poured * total_of(source.light);
    source.light = source.light * (1 - poured);
    source.filled = std::min(radius - rim_, limit);
    return fits || !(poured < 1);
  }

  /// What a source has left may still fit a channel at a time, as a red sun does in a full blue
  /// sky.
  Spill finish(const std::vector<Excess>& sources) {
    Vec3 lost;
    for (const Excess& source : sources) {
      const auto [red, green, blue] = source.light;
      for (const Vec3 light : {Vec3{red, 0, 0}, Vec3{0, green, 0}, Vec3{0, 0, blue}}) {
        Excess alone{source.centre, light, source.radius};
        const bool may_fit = image_.channels() >= 3 && total_of(light) > 0;
        if (!may_fit || !pour(alone, reach_ + rim_ + length(push_))) lost = lost + alone.light;
      }
    }
    const Vec3 light = light_in(source_, patches_);
    const double all = total_of(light);
    const auto share = [](double part, double whole) { return whole > 0 ? part / whole : 0; };
    return {share(moved_, all), share(total_of(lost), all),
            std::max({share(lost.x, light.x), share(lost.y, light.y), share(lost.z, light.z)}),
            turn_degrees(all)};
  }

  /// It may overstate a small turn.
  [[nodiscard]] double turn_degrees(double all_light) const {
    if (patches_.front().kind == TexelPatch::Kind::flat) return 0;
    const double least_length = least_mean_length * all_light;
    if (const double most = length(shift_) / least_length * 180 / pi; most < most_turn_degrees / 2)
      return most;
    Vec3 mean;
    for_each_texel([&](const PatchPlaces& patch, int x, int y, Float4 texel) {
      mean = mean +
             patch.position(x, y) * (patch.area(x, y) * total_of(rgb_of(max4(texel, Float4{}))));
    });
    const double aside = length(mean) > 0 ? length(cross(shift_, normalized(mean))) : 0;
    return aside / std::max(length(mean + shift_), least_length) * 180 / pi;
  }

  const Image& source_;
  Image& image_;
  std::vector<PatchPlaces> patches_;
  Float4 ceiling_;
  Vec3 push_;
  /// These two are chords, as all distances are.
  double rim_;
  double reach_ = 2 * maths::sin(spill_reach_degrees * pi / 360);
  std::vector<Room> rooms_;
  /// The change in the sum of each texel's position times its light.
  Vec3 shift_;
  double moved_ = 0;
};

}  // namespace

Spill spill(const Image& source, Image& image, const TexelSpace& space, Float4 ceiling) {
  Vec3 push;
  for (int attempt = 1;; ++attempt) {
    Spiller spiller(source, image, space, ceiling, push);
    const Spill result = spiller.run();
    // Half is left for the format's rounding. Pushing makes no room, so it cannot mend a loss.
    if (result.turn_degrees <= most_turn_degrees / 2 || result.lost > result.moved / 8 ||
        attempt == most_attempts)
      return result;
    push = push - spiller.drift();
    for (const TexelPatch& patch : space) {
      copy_texels(source, image,
                  {patch.left, patch.top, patch.left, patch.top, patch.width, patch.height});
    }
  }
}

}  // namespace pbrbake
