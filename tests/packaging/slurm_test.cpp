#include "support/builds.h"

namespace pbrbake::test {
namespace {

TEST_CASE("a Slurm array gives the bytes of one run, and fails if a shard does") {
  if (std::getenv("PBRBAKE_TEST_SLURM") == nullptr) skip("scripts/test.sh --slurm runs this");
  const Level whole(9, both_jobs);
  static_cast<void>(whole.build());
  const Level here(9, both_jobs);
  here.write("farm.sh", R"(
    "$SOURCE/scripts/slurm_build.sh" 3 bake.toml; echo $?
    echo broken > probes/bad.exr
    "$SOURCE/scripts/slurm_build.sh" 3 bake.toml --cpus-per-task=1; echo $?)");
  const Outcome outcome =
      here.run("export SOURCE; \"$SOURCE/tests/packaging/with_slurm.sh\" sh farm.sh");
  CAPTURE(outcome.err);
  CHECK(outcome.out == "0\n2\n");
  CHECK_THAT(outcome.err, says("_3.log") && says("cannot read probes/bad.exr"));
  CHECK(here.sums() == whole.sums());
}

TEST_CASE("the Slurm script exits with 2 if its job is cancelled, or a shard never runs") {
  if (std::getenv("PBRBAKE_TEST_SLURM") == nullptr) skip("scripts/test.sh --slurm runs this");
  const Level here(3, both_jobs);
  here.write("farm.sh", R"(
    "$SOURCE/scripts/slurm_build.sh" 2 bake.toml --test-only; echo $?
    "$SOURCE/scripts/slurm_build.sh" 2 bake.toml --hold & script=$!
    until squeue --noheader | grep -q .; do sleep 0.2; done
    scancel --name=pbrbake
    wait $script; echo $?
    "$SOURCE/scripts/slurm_build.sh" 2 bake.toml --array=1; echo $?)");
  const Outcome outcome =
      here.run("export SOURCE; \"$SOURCE/tests/packaging/with_slurm.sh\" sh farm.sh");
  CAPTURE(outcome.err);
  CHECK(outcome.out == "2\n2\n2\n");
  CHECK_THAT(outcome.err, says("never ran: 1 2") && says("never ran: 2"));
}

}  // namespace
}  // namespace pbrbake::test
