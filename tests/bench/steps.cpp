// The steps of a bake, in one process: bench_steps PANORAMA.hdr SCRATCH_FOLDER

#include <benchmark/benchmark.h>

#include <iostream>
#include <thread>

#include "pbrbake/io.h"

namespace pbrbake {
namespace {

template <typename Step>
void add(const std::string& name, Step step) {
  const auto run = [step](benchmark::State& state) {
    const Context context{.threads = static_cast<int>(state.range(0))};
    while (state.KeepRunning()) benchmark::DoNotOptimize(step(context));
  };

  benchmark::RegisterBenchmark(name.c_str(), run)
      ->Arg(1)
      ->Arg(2)
      ->UseRealTime()
      ->Unit(benchmark::kMillisecond);
}

void run_all(const std::filesystem::path& file, const std::filesystem::path& scratch) {
  const PrefilterOptions ggx{
      .size = 256, .levels = 5, .recipe = {.lobe = Lobe::ggx, .ramp = Ramp::filament}};
  const Environment source = load_environment({file});
  const MipChain baked = prefilter(source, ggx);
  const Environment probe(
      prefilter(source, {.levels = 1, .recipe = {.sharp_base = true}}).levels[0]);
  add("read", [&](const Context& context) { return load_environment({file}, {}, context); });
  add("filter-blinn", [&](const Context& context) { return prefilter(source, {}, context); });
  add("filter-ggx", [&](const Context& context) { return prefilter(source, ggx, context); });
  add("filter-blinn-from-128px-cube",
      [&](const Context& context) { return prefilter(probe, {}, context); });
  // One whole bake on each thread: the most that this machine's cores can give.
  add("independent-ggx", [&](const Context& context) {
    const auto bake = [&] { return prefilter(source, ggx, {.threads = 1}); };
    std::jthread other;
    if (context.threads == 2) other = std::jthread(bake);
    return bake();
  });
  add("write-ggx",
      [&](const Context& context) { return save(scratch / "steps.dds", baked, {}, context); });
  benchmark::RunSpecifiedBenchmarks();
}

}  // namespace
}  // namespace pbrbake

int main(int argc, char** argv) try {
  benchmark::Initialize(&argc, argv);
  if (argc != 3) throw std::runtime_error("usage: bench_steps PANORAMA SCRATCH_FOLDER");
  pbrbake::run_all(argv[1], argv[2]);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
