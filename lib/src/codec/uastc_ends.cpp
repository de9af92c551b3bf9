#include "codec/uastc_ends.h"

namespace pbrbake {
namespace {

using EndFields = std::array<int, EndMode::marker + 1>;

/// The byte that a number stands for. Only the ranges of UASTC HDR are known.
constexpr int byte_of_number(IntegerRange range, int number) {
  const int low = range.low_bits();
  if (range.base() == 1) return number << (8 - low) | number >> (2 * low - 8);
  const int rest = (number & ((1 << low) - 1)) >> 1;
  const int digit = number >> low;
  const int half = range.levels == 40   ? 26 * digit + (rest << 7 | rest << 1 | rest >> 1)
                   : range.levels == 80 ? 13 * digit + (rest << 6 | rest >> 1)
                                        : 5 * digit + (rest << 4 | rest >> 4);
  return (number & 1) != 0 ? 255 - (half >> 2) : half >> 2;
}

/// −1 for a byte that the range lacks.
const std::array<std::int16_t, 256>& numbers_of_bytes(IntegerRange range) {
  static constexpr std::array ranges = {256, 192, 128, 80, 64, 40};
  static constexpr auto tables = [] {
    std::array<std::array<std::int16_t, 256>, ranges.size()> all{};
    for (std::size_t i = 0; i < ranges.size(); ++i) {
      all[i].fill(-1);
      for (int number = 0; number < ranges[i]; ++number)
        all[i][byte_of_number({ranges[i]}, number)] = static_cast<std::int16_t>(number);
    }
    return all;
  }();
  return tables.at(std::ranges::find(ranges, range.levels) - ranges.begin());
}

/// Exchanges red with the largest channel.
template <typename Vector>
Vector with_major_first(Vector channels, int major) {
  return Vector{channels[major], channels[major == 1 ? 0 : 1], channels[major == 2 ? 0 : 2]};
}

UastcEnds ends_from(const EndMode& mode, bool grey, int major, const EndFields& fields) {
  const int step = 1 << mode.shift;
  const auto [a, b, c, d, e, f, marker] = fields;
  UastcEnds ends{};
  if (grey) {
    ends[1] = (mode.direct ? Int4{a, b, c} : a - Int4{0, b, c}) * step;
    ends[0] = ends[1] - d * step;
  } else if (mode.direct) {
    ends = {Int4{a, c, 2 * e} * step, Int4{b, d, 2 * f} * step};
  } else {
    const int sign = 1 << (mode.bits[4] - 1);
    const auto with_sign = [sign](int field) { return ((field & (2 * sign - 1)) ^ sign) - sign; };
    ends[1] = (a - Int4{0, c, d}) * step;
    ends[0] = ends[1] - (b + Int4{0, with_sign(e), with_sign(f)}) * step;
  }
  for (Int4& end : ends) end = with_major_first(end < 0 ? 0 : end > 4095 ? 4095 : end, major);
  return ends;
}

/// Chooses the fields in turn, so that each can make up for the rounding of those before.
class FieldChooser {
 public:
  FieldChooser(IntegerRange range, const EndMode& mode, int marker, std::span<std::uint8_t> numbers)
      : mode_(mode), known_(numbers_of_bytes(range)), numbers_(numbers) {
    fields_.back() = marker;
  }

  /// Takes the nearest to `wanted` that the field and the range have, and returns it. All are in a
  /// channel's steps.
  float operator()(int field, float wanted, int least = 0, int most = largest_uastc_end) {
    const int step = 1 << mode_.shift;
    const int low = (least + step - 1) >> mode_.shift;
    const int high = std::min(most, mode_.largest(field)) >> mode_.shift;
    const float exact = std::clamp(wanted / static_cast<float>(step), static_cast<float>(low),
                                   static_cast<float>(high));
    int& value = fields_[field] = static_cast<int>(exact + 1024.5F) - 1024;
    // Outwards, to each side in turn.
    for (int move = exact > static_cast<float>(value) ? 1 : -1;
         value < low || value > high || known_[byte_of(field)] < 0;
         move = move > 0 ? -move - 1 : 1 - move)
      value += move;
    numbers_[field] = static_cast<std::uint8_t>(known_[byte_of(field)]);
    return static_cast<float>(value * step);
  }

  [[nodiscard]] const EndFields& fields() const { return fields_; }

 private:
  [[nodiscard]] int byte_of(int field) const {
    const int own = mode_.own_bits[field];
    int byte = fields_[field] & ((1 << own) - 1);
    for (int at = own; at < 8; ++at) {
      const auto [other, place] = mode_.upper[field][at - own];
      byte |= (fields_[other] >> place & 1) << at;
    }
    return byte;
  }

  const EndMode& mode_;
  const std::array<std::int16_t, 256>& known_;
  std::span<std::uint8_t> numbers_;
  EndFields fields_{};
};

/// Where texels are spread evenly, one end best undoes this share of the other's error.
constexpr float end_pull = 0.5F;

void choose_grey(FieldChooser& choose, const EndMode& mode, Float4 dark, Float4 bright) {
  Float4 top = splat(choose(0, bright[0]));
  for (int c = 1; c < 3; ++c) {
    const float drop = bright[0] - bright[c];
    top[c] = mode.direct ? choose(c, top[0] - drop) : top[0] - choose(c, drop);
  }
  choose(3, sum3(top - dark + end_pull * (top - bright)) / 3, 0, 4095);
}

void choose_direct(FieldChooser& choose, Float4 dark, Float4 bright) {
  for (int c = 0; c < 3; ++c) {
    // Blue has a bit less.
    const int coarser = c == 2 ? 2 : 1;
    const auto pick = [&](int field, float value) {
      const auto scale = static_cast<float>(coarser);
      return scale * choose(field, value / scale, 0, largest_uastc_end / coarser);
    };
    pick(2 * c + 1, bright[c] - end_pull * (pick(2 * c, dark[c]) - dark[c]));
  }
}

void choose_differences(FieldChooser& choose, const EndMode& mode, Float4 dark, Float4 bright) {
  Float4 top = splat(choose(0, bright[0]));
  const float drop = choose(1, top[0] - dark[0] + end_pull * (top[0] - bright[0]));
  // An error of brightness is partly undone by the choice of steps, and one of hue is not.
  const float followed = (top[0] - bright[0]) / 2;
  for (int c = 1; c < 3; ++c) top[c] -= choose(1 + c, top[0] - bright[c] - followed);
  const int reach = 1 << (mode.bits[4] - 1 + mode.shift);
  for (int c = 1; c < 3; ++c) {
    const float below = top[c] - drop;
    choose(3 + c, below - dark[c] + end_pull * (top[c] - bright[c]),
           std::max(-reach, static_cast<int>(below) - largest_uastc_end), reach - 1);
  }
}

}  // namespace

UastcEnds unpack_ends(IntegerRange range, std::span<const std::uint8_t> numbers) {
  const auto fields_in = [&](const EndMode& mode) {
    EndFields fields{};
    for (std::size_t i = 0; i < numbers.size(); ++i) {
      const int byte = byte_of_number(range, numbers[i]);
      const int own = mode.own_bits[i];
      fields[i] |= byte & ((1 << own) - 1);
      for (int at = own; at < 8; ++at)
        fields[mode.upper[i][at - own].field] |= (byte >> at & 1) << mode.upper[i][at - own].place;
    }
    return fields;
  };
  const bool grey = numbers.size() == 4;
  const int marker = fields_in(grey ? grey_end_modes[0] : free_end_modes[0]).back();
  const int number = !grey         ? (marker >= 24 ? 8 : marker & 7)
                     : marker < 12 ? marker & 3
                                   : 4 + marker / 15;
  const EndMode& mode = grey ? grey_end_modes.at(number) : free_end_modes.at(number);
  const int major = !grey ? marker >> 3 : marker < 12 ? marker >> 2 : marker & 3;
  return ends_from(mode, grey, major % 3, fields_in(mode));
}

UastcEnds pack_ends(IntegerRange range, int mode, std::array<Float4, 2> wanted,
                    std::span<std::uint8_t> numbers) {
  const bool grey = numbers.size() == 4;
  const EndMode& own = grey ? grey_end_modes.at(mode) : free_end_modes.at(mode);
  const float peak = max3(wanted[1]);
  const int major = own.direct || wanted[1][0] == peak ? 0 : wanted[1][1] == peak ? 1 : 2;
  const int named = own.direct ? 3 : major;
  const int marker = !grey ? named << 3 | (mode & 7) : mode < 4 ? major << 2 | mode : 12 | named;
  const Float4 dark = with_major_first(wanted[0], major);
  const Float4 bright = with_major_first(wanted[1], major);
  FieldChooser choose(range, own, marker, numbers);
  if (grey) {
    choose_grey(choose, own, dark, bright);
  } else if (own.direct) {
    choose_direct(choose, dark, bright);
  } else {
    choose_differences(choose, own, dark, bright);
  }
  return ends_from(own, grey, major, choose.fields());
}

}  // namespace pbrbake
