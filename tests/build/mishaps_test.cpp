#include <sstream>

#include "core/parallel.h"
#include "platform/system.h"
#include "support/builds.h"

namespace pbrbake::test {
namespace {

/// Whether every file, apart from hidden ones, is one that a whole build gives.
bool all_whole(const std::string& sums, const std::string& reference) {
  std::istringstream lines(sums);
  for (std::string line; std::getline(lines, line);) {
    if (line.find("/.pbrbake-") == std::string::npos && reference.find(line) == std::string::npos)
      return false;
  }
  return true;
}

TEST_CASE("after kill -9 at any step, no output is partial and the next run finishes the job") {
  skip_on_other_systems("strace");
  if (with_address_sanitizer)
    skip("the sanitizers make calls of their own, which throw the count off");
  const Level here(1, both_jobs);
  static_cast<void>(here.build());
  const std::string reference = here.sums();
  int leftovers = 0;
  // strace kills each process as it makes its nth call of a kind.
  for (const std::string call : {"write", "rename", "fcntl", "unlink", "mkdir", "wait4", "clone"}) {
    for (int nth = 1; nth <= 4; ++nth) {
      CAPTURE(call, nth);
      here.must(fmt::format(
          "rm -rf baked packed .pbrbake-cache; strace -V && {{ strace -f -o /dev/null -e "
          "inject='/^{}(at2?|3)?$:signal=KILL:when={}' pbrbake build bake.toml; true; }}",
          call, nth));
      const std::string sums = here.sums_if_any();
      leftovers += sums.find("/.pbrbake-") != std::string::npos ? 1 : 0;
      CHECK(all_whole(sums, reference));
      static_cast<void>(here.build());
      CHECK(here.sums() == reference);
    }
  }
  CHECK(leftovers > 0);
}

TEST_CASE("a task that crashes fails alone") {
  skip_on_other_systems("signals");
  const Level here(4, both_jobs);
  // strace ends a process as it opens this file, which only that task's worker does.
  const Outcome outcome = here.run(
      "ASAN_OPTIONS=$ASAN_OPTIONS:detect_leaks=0 strace -f -o /dev/null -P probes/p1.exr -e "
      "inject=openat:signal=KILL pbrbake build bake.toml --threads 1");
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, says("baked/p1.dds failed: it was ended by a signal") &&
                              says("6 built, 0 up to date, 1 failed, 1 skipped"));
  CHECK(here.rebuilt() == "baked/p1.dds packed/p1.ktx2");
}

TEST_CASE("a task that runs out of memory fails alone") {
  skip_on_other_systems("ulimit");
  if (with_address_sanitizer) skip("the sanitizers need more address space than the limit leaves");
  const Level here(
      2, "\n[[job]]\nrun = 'convert'\ninputs = 'probes/p0.exr'\noutput = 'huge.dds'\nsize = 8192" +
             both_jobs);
  const Outcome outcome = here.run("ulimit -v 1000000; pbrbake build bake.toml --threads 1");
  CHECK_THAT(outcome.err, says("out of memory") && says("4 built, 0 up to date, 1 failed"));
}

TEST_CASE("a killed build takes its jobs with it") {
  const Level here(40, both_jobs);
  here.must(
      "pbrbake build bake.toml & until [ -e baked/p0.dds ]; do sleep 0.005; done; kill -9 $!; "
      "wait; sleep 0.2");
  const std::string stopped = here.sums();
  here.must("sleep 0.3");
  CHECK(here.sums() == stopped);
  const auto result = here.build();
  CHECK(result["built"] > 0);
  CHECK(all_whole(stopped, here.sums()));
  const std::string finished = here.sums();
  static_cast<void>(here.build("--force"));
  CHECK(here.sums() == finished);
}

TEST_CASE("on a full disk, old outputs stay whole and the next run finishes the job") {
  skip_on_other_systems("Linux's limits on files");
  const Level here(8, both_jobs);
  if (here.run("mkdir disk && unshare -rm mount -t tmpfs none disk").status != 0)
    skip("this system lets no one mount a small disk");
  static_cast<void>(here.build());
  const std::string reference = here.sums();
  const Outcome outcome = here.run(R"(unshare -rm sh -c '
    mount -t tmpfs -o size=1m none disk && cp -r probes bake.toml disk && cd disk || exit 9
    sums() { find baked packed -type f -exec md5sum {} + | sort -k 2 > ../$1; }
    head -c 70000 /dev/zero > room; cat /dev/zero > filler; rm room
    pbrbake build bake.toml; echo $?; sums full
    rm filler; pbrbake build bake.toml; echo $?; sums freed
    cat /dev/zero > filler; pbrbake build bake.toml --force; echo $?; sums forced')");
  CHECK(outcome.out == "2\n0\n2\n");
  CHECK_THAT(outcome.err, says("cannot write baked/") && says("No space left"));
  CHECK_THAT(here.read("full"), says("baked/") && !says(".pbrbake-"));
  CHECK(all_whole(here.read("full"), reference));
  CHECK(here.read("freed") == reference);
  CHECK(here.read("forced") == reference);
}

TEST_CASE("two builds at once do each task once") {
  const Level here(16, both_jobs);
  here.must(
      "pbrbake build bake.toml --json > one & pbrbake build bake.toml --json > two && wait $!");
  const auto built = [&](const std::string& name) {
    return nlohmann::json::parse(here.read(name))["built"].get<int>();
  };
  CHECK(built("one") + built("two") == 32);
  const std::string together = here.sums();
  CHECK(here.rebuilt().empty());
  static_cast<void>(here.build("--force"));
  CHECK(here.sums() == together);
}

TEST_CASE("jobs run side by side only as far as the memory budget allows") {
  skip_on_other_systems("Linux's list of processes");
  if (available_cores() < 2) skip("there is only one core");
  const Level here(4, std::string(probes_job));
  CHECK(here.build()["most_at_once"] > 1);
  CHECK(here.build("--force --memory 30M")["most_at_once"] == 1);
  CHECK(here.build("--force --threads 1")["most_at_once"] == 1);

  // Nothing says beforehand that these take 100 MB each.
  here.manifest(
      "\n[[job]]\nrun = 'convert'\ninputs = 'probes/p?.exr'\noutput = 'big/{stem}.dds'\nsize = "
      "1024\nformat = 'bc1'\nquality = 'fast'");
  const std::string calls = here.must(
      "ASAN_OPTIONS=$ASAN_OPTIONS:detect_leaks=0 strace -o calls -e trace=kill pbrbake build "
      "bake.toml --memory "
      "100M --threads 2 && cat "
      "calls");
  CHECK_THAT(calls, says("SIGKILL)"));
  const std::string sums = here.sums("big");
  CHECK(here.build("--force")["built"] == 4);
  CHECK(here.sums("big") == sums);
}

}  // namespace
}  // namespace pbrbake::test
