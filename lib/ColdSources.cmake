# Sets `cold_sources` to those in which commands spend little of their time. They are optimised less,
# and so compile sooner.
set(cold_sources)
function(mark_cold folder)
  list(TRANSFORM ARGN REPLACE .+ ${CMAKE_CURRENT_SOURCE_DIR}/src/${folder}/\\0.cpp)
  file(GLOB found CONFIGURE_DEPENDS ${ARGN})
  set(cold_sources ${cold_sources} ${found} PARENT_SCOPE)
endfunction()

mark_cold(build *)
mark_cold(jobs * cubemapgen/*)
mark_cold(io container decode deliver depth face_names interpret load open_environment output_names own_files record save)
mark_cold(io/formats dds_write env exr_header gain_map_header gpu_texture harmonics_json ktx_keys lights_gltf unread_formats)
mark_cold(scene gltf_checks gltf_edit gltf_materials gltf_pruning gltf_writer mesh_file mtl_file second_uvs)
mark_cold(project allowed_paths discovery engines/* file_list file_names grouping model_materials name_words project settings*)
mark_cold(material gltf_maps model_copy)
mark_cold(lint advice baseline budgets file_rules footprint lint map_html report_* rules)
mark_cold(effects hair_strips)
mark_cold(render chart_content chart_export chart_picture chart_scale chart_table html_page model_splitter studio_json)
