#include "lint/budgets.h"

#include <fmt/ranges.h>
#include <bit>
#include <climits>

#include "core/parallel.h"
#include "core/report.h"
#include "core/text.h"
#include "core/wording.h"
#include "lint/footprint.h"
#include "lint/reports.h"
#include "lint/rule.h"
#include "project/engines/project_tree.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;

constexpr double mebibyte = 0x1p20;

bool has_pictures(const fs::path& file) {
  return is_picture_name(file) || is_gltf_name(file);
}

class BudgetCheck {
 public:
  BudgetCheck(LintResult& result, Project& project, const Context& context)
      : result_(result), project_(project), context_(heard_by({}, context)) {
    for (const SkippedFile& one : result.unreadable) unreadable_.insert(full_path(one.file));
  }

  std::vector<BrokenBudget> run() && {
    for (const CheckedMaterial& material : result_.materials) {
      check_density(material);
      for (const MapUse& map : material.maps) note(map.file);
    }
    for (const SkippedFile& one : result_.skipped) note(one.file);
    for (const auto& [place, use] : uses_) {
      if (use.budget->max_size || use.budget->power_of_two) check_sizes(use);
      if (use.budget->max_memory) check_memory(use, *use.budget->max_memory);
    }
    return std::move(broken_);
  }

 private:
  /// A budget, and the files of the run that it covers, by their full paths.
  struct Use {
    const Settings* settings;
    const Budget* budget;
    std::map<fs::path, fs::path> files{};

    [[nodiscard]] std::string name() const {
      return printable(
          fmt::format("the budget at {}:{}", settings->read_from.generic_string(), budget->line));
    }
  };

  /// Each budget that covers a file, of its own settings and of those above them.
  std::vector<Use> budgets_of(const fs::path& file) {
    std::vector<Use> found;
    for (const Settings *settings = &project_.settings_in(file.parent_path()), *last = nullptr;
         settings != last && !settings->folder.empty();
         last = std::exchange(settings, &project_.settings_in(settings->folder.parent_path()))) {
      for (const Budget& budget : settings->budgets) {
        if (settings->covers(budget, file) && !settings->excludes(file))
          found.push_back({settings, &budget});
      }
    }
    return found;
  }

  void note(const fs::path& file) {
    if (!has_pictures(file) || project_.leaves_out(file)) return;
    for (const Use& use : budgets_of(file)) {
      uses_.try_emplace({use.settings->read_from, use.budget}, use)
          .first->second.files.emplace(full_path(file), file);
    }
  }

  void add(const Use& use, Finding finding) {
    finding.severity = Severity::error;
    finding.fraction = 1;
    broken_.push_back({std::move(finding), use.settings});
  }

  void measure(const std::map<fs::path, fs::path>& files) {
    std::vector<std::pair<fs::path, std::vector<GpuFootprint>*>> fresh;
    for (const auto& [full, file] : files) {
      const auto [entry, is_new] = footprints_.try_emplace(full);
      if (is_new && !unreadable_.contains(full)) fresh.emplace_back(file, &entry->second);
    }
    std::vector<std::optional<Diagnostic>> problems(fresh.size());
    Context serial = context_;
    serial.threads = 1;
    serial.on_progress = {};
    parallel_for(context_, static_cast<int>(fresh.size()), [&](int task, int /*worker*/) {
      try {
        check_link(fresh[task].first, serial);
        *fresh[task].second = footprints_of(fresh[task].first, serial);
      } catch (const Error& error) {
        problems[task] = located(error.diagnostic(), {"a budget needs its size"});
      }
    });
    for (std::size_t i = 0; i < fresh.size(); ++i) {
      if (const auto& problem = problems[i])
        result_.unreadable.push_back(unusable(fresh[i].first, *problem));
    }
  }

  void check_sizes(const Use& use) {
    measure(use.files);
    const int most = use.budget->max_size.value_or(INT_MAX);
    const auto power_near = [&](int side) {
      return std::bit_floor(std::min<unsigned>(side + side / 3, most));
    };
    for (const auto& [full, file] : use.files) {
      for (const auto& [part, size, bytes] : footprints_[full]) {
        const auto [width, height] = size;
        if (std::max(width, height) > most) {
          add(use, {.rule = "size-over-budget",
                    .file = file,
                    .part = part,
                    .worst = 1.0 * std::max(width, height),
                    .allowed = {1, 1.0 * most},
                    .message = fmt::format("it is {}x{}, and {} allows {} a side", width, height,
                                           use.name(), most)});
        }
        if (use.budget->power_of_two && !std::has_single_bit(size.texels())) {
          add(use, {.rule = "size-not-power-of-two",
                    .file = file,
                    .part = part,
                    .message =
                        fmt::format("it is {}x{}, and {} needs powers of two, such as {}x{}", width,
                                    height, use.name(), power_near(width), power_near(height))});
        }
      }
    }
  }

  /// All that a budget covers, whether or not the run has it.
  std::map<fs::path, fs::path> all_files(const Use& use) {
    const Settings& settings = *use.settings;
    std::map<fs::path, fs::path> files = use.files;
    const auto take = [&](const fs::path& file) {
      if (has_pictures(file) && settings.covers(*use.budget, file) && !settings.excludes(file) &&
          !project_.leaves_out(file))
        files.emplace(file, file.lexically_proximate(full_path(".")));
      return true;
    };
    const ProjectTree& tree =
        trees_.try_emplace(settings.folder, settings.folder, std::set<fs::path>(), context_)
            .first->second;
    tree.for_each_picture(take);
    for (const fs::path& file : tree.material_files()) take(file);
    return files;
  }

  void check_memory(const Use& use, double most) {
    const std::map<fs::path, fs::path> files = all_files(use);
    measure(files);
    double total = 0;
    std::multimap<double, std::string, std::greater<>> by_size;
    for (const auto& [full, file] : files) {
      for (const auto& [part, size, bytes] : footprints_[full]) {
        total += bytes;
        by_size.emplace(bytes, fmt::format("{} with {} MiB", printable(label_of(file, part)),
                                           three_digits(bytes / mebibyte)));
      }
    }
    if (total <= most) return;
    add(use, {.rule = "memory-over-budget",
              .file = use.settings->read_from,
              .part = fmt::format("budget for {}", fmt::join(use.budget->paths, ", ")),
              .worst = total / mebibyte,
              .allowed = {0, most / mebibyte},
              .message = fmt::format(
                  "with {}, it needs {} MiB on a GPU, and {} allows {} MiB. The largest is {}",
                  counted(by_size.size(), "picture"), three_digits(total / mebibyte), use.name(),
                  three_digits(most / mebibyte), by_size.begin()->second)});
  }

  void check_density(const CheckedMaterial& material) {
    if (!material.texel_density) return;
    const double density = *material.texel_density;
    for (const Use& use : budgets_of(material.file)) {
      const Budget& budget = *use.budget;
      if (!budget.texel_density) continue;
      // Positions and UVs are rounded in their files.
      constexpr double slack = 1.005;
      const auto [least, most] = *budget.texel_density;
      if (density * slack >= least && density <= most * slack) continue;
      add(use, {.rule = "density-out-of-budget",
                .file = material.file,
                .part = "material '" + material.name + "'",
                .material = material.name,
                .worst = density,
                .allowed = {least, most},
                .message = fmt::format("it has {} texels a metre, and {} allows {:g} to {:g}",
                                       three_digits(density), use.name(), least, most)});
    }
  }

  LintResult& result_;
  Project& project_;
  /// Lint has warned of these files already.
  Context context_;
  std::map<std::pair<fs::path, const Budget*>, Use> uses_;
  /// These are by full path.
  std::set<fs::path> unreadable_;
  std::map<fs::path, std::vector<GpuFootprint>> footprints_;
  std::map<fs::path, ProjectTree> trees_;
  std::vector<BrokenBudget> broken_;
};

constexpr auto budget_rule_table = std::to_array<Rule>({
    {"size-over-budget", Severity::error, nullptr,
     "No side of a picture is longer than its budget's `max_size`.",
     "Twice the side takes four times the memory, and the time to load and to build.",
     "Export it smaller, and keep the large source elsewhere.",
     "For an atlas that replaces several pictures, or for something that fills the screen."},
    {"size-not-power-of-two", Severity::error, nullptr,
     "Both sides of a picture are powers of two, if its budget has `power_of_two = true`.",
     "Other sizes do not halve evenly into mips, and some engines resample them or do not stream "
     "them.",
     "Export it again at a power of two. Resizing the export blurs it.",
     "For a picture that is shown texel for texel, as in an interface."},
    {"memory-over-budget", Severity::error, nullptr,
     "All the pictures in a budget's paths together take at most its `max_memory` on a GPU.",
     "Textures that do not fit are streamed late or at a lower mip, or end the game on a small "
     "device.",
     "Halve the largest pictures, compress those that are not, and delete those that nothing uses.",
     "Seldom. If the memory is there, raise the budget."},
    {"density-out-of-budget", Severity::error, nullptr,
     "Each material of a glTF model has a number of texels a metre that is within its budget's "
     "`texel_density`.",
     "A model with too few looks blurred beside the others. One with too many takes memory for "
     "mips that are never shown.",
     "Check that the model is in metres. Then change its pictures' size or its UVs' scale.",
     "For something that is only seen from very near or very far, or whose colours come from a "
     "palette."},
});

}  // namespace

constinit const std::span<const Rule> budget_rules = budget_rule_table;

std::vector<BrokenBudget> check_budgets(LintResult& result, Project& project,
                                        const Context& context) {
  return BudgetCheck(result, project, context).run();
}

}  // namespace pbrbake
