# cmake -DOUTPUT=embedded.cpp -DFILES=a;b -P embed.cmake writes the source of core/embedded.h.
set(source "#include \"core/embedded.h\"\n\n#include \"core/report.h\"\n\n")
string(APPEND source "std::string_view pbrbake::embedded_file(std::string_view name) {\n")
foreach(file IN LISTS FILES)
  cmake_path(GET file FILENAME name)
  file(READ "${file}" bytes HEX)
  string(REGEX REPLACE ".." "0x\\0," bytes "${bytes}")
  string(APPEND source "  if (name == \"${name}\") {\n"
    "    static const unsigned char bytes[] = {${bytes}};\n"
    "    return {reinterpret_cast<const char*>(bytes), sizeof bytes};\n  }\n")
endforeach()
file(WRITE "${OUTPUT}" "${source}  fail(\"no file {} is built in\", name);\n}\n")
