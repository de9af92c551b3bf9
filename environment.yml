# The compiler and the libraries from conda-forge, for systems other than Debian. docs/systems.md has the steps.
name: pbrbake
channels: [conda-forge]
dependencies:
  - cxx-compiler
  - cmake
  - ninja
  - cli11
  - draco
  - embree
  - fmt
  - font-ttf-roboto
  - lcms2
  - libdeflate
  - libhwy
  - libjpeg-turbo
  - libopenimageio
  - libtiff
  - libwebp-base
  - meshoptimizer
  - nlohmann_json
  - openexr
  - pugixml
  - tbb-devel
  - tomlplusplus
  - utfcpp
  - xxhash
  - zlib
  - zstd
  # For the Python module and the tests.
  - catch2
  - numpy
  - pybind11
  - python
