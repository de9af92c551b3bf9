#include "pbrbake/brdf_table.h"

#include "describe.h"
#include "file_flags.h"

namespace pbrbake::cli {
namespace {

class BrdfTable final : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {"brdf-table", "Bake the split-sum table of a lobe",
            "  pbrbake brdf-table -o brdf.ktx2\n"
            "  pbrbake brdf-table -o blinn.exr --lobe blinn --size 64"};
  }

  std::vector<Flag> flags() override {
    return joined(
        {{required(option("-o,--output", "FILE", output_, ".dds, .ktx, .ktx2, .exr, .hdr or .png")),
          option("--lobe", "NAME", options_.brdf, choices<Brdf>(", ") + " [ggx]"),
          option("--size", "N", options_.size, "Width and height [128]")},
         save_flags(save_, "rgba16f")});
  }

  ExitStatus run(Console& console) override {
    require_extension(output_, {".dds", ".ktx", ".ktx2", ".exr", ".hdr", ".png"});
    check_output(output_, save_);
    const Texture table = brdf_table(options_, console.context());
    report_saved(console, save(output_, table, save_, console.context()), table);
    return ExitStatus::success;
  }

 private:
  std::filesystem::path output_;
  BrdfTableOptions options_;
  SaveOptions save_;
};

}  // namespace

std::unique_ptr<Command> make_brdf_table() {
  return std::make_unique<BrdfTable>();
}

}  // namespace pbrbake::cli
