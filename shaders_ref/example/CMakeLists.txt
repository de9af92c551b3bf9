find_package(glm REQUIRED)
find_package(OpenGL REQUIRED COMPONENTS EGL OpenGL)

# The tests of each technique draw with these too.
add_library(street_passes STATIC gl.cpp passes.cpp)
target_include_directories(street_passes INTERFACE ..)
target_compile_definitions(street_passes PUBLIC GL_GLEXT_PROTOTYPES EXAMPLE_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(street_passes PUBLIC pbrbake glm::glm OpenGL::OpenGL PRIVATE OpenGL::EGL)

add_executable(rainy-street figure.cpp frame.cpp gltf.cpp main.cpp paint.cpp street.cpp)
target_compile_definitions(rainy-street PRIVATE PBRBAKE_PROGRAM="$<TARGET_FILE:pbrbake_cli>")
target_link_libraries(rainy-street PRIVATE street_passes CLI11::CLI11 nlohmann_json::nlohmann_json)
add_dependencies(rainy-street pbrbake_cli)

foreach(target street_passes rainy-street)
  pbrbake_compile_by_folder(${target})
  target_compile_options(${target} PRIVATE ${pbrbake_cold_options})
endforeach()
