# cmake -DOUTPUT=embedded.cpp -DFILES=a;b -P embed.cmake writes the source of core/embedded.h.
set(source "#include \"core/embedded.h\"\n\n#include <string>\n\n#include \"pbrbake/error.h\"\n\n")
string(APPEND source "#pragma GCC diagnostic ignored \"-Woverlength-strings\"\n\n"
  "std::string_view pbrbake::embedded_file(std::string_view name) {\n")
foreach(file IN LISTS FILES)
  cmake_path(GET file FILENAME name)
  file(READ "${file}" bytes HEX)
  file(SIZE "${file}" size)
  # A string compiles far sooner than a list of numbers.
  string(REGEX REPLACE ".." "\\\\x\\0" bytes "${bytes}")
  string(APPEND source "  if (name == \"${name}\") return {\"${bytes}\", ${size}};\n")
endforeach()
file(WRITE "${OUTPUT}" "${source}  throw Error(\"no file \" + std::string(name) + \" is built in\");\n}\n")
