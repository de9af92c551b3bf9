#include <pbrbake/io.h>

#include <iostream>

int main() {
  try {
    const pbrbake::Environment sky = pbrbake::load_environment({"sky.hdr"});
    const pbrbake::PrefilterOptions options{.size = 64, .recipe = {.lobe = pbrbake::Lobe::ggx}};
    pbrbake::save("sky.dds", pbrbake::prefilter(sky, options));
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
