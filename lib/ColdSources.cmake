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
mark_cold(io container dds_write decode deliver depth env exr_header face_names gain_map_header gltf_edit gltf_pruning gltf_writer
  gpu_texture own_files
  gltf_checks harmonics_json interpret ktx_keys lights_gltf load materialx_file mesh_file mtl_file open_environment output_names record
  save second_uvs unread_formats xml_file)
mark_cold(lint allowed_paths baseline file_rules lint project report_* rules settings*)
mark_cold(material discovery engines/* file_list file_names gltf gltf_maps grouping model_*)
mark_cold(effects hair_strips)
mark_cold(probe scene)
mark_cold(render chart_content chart_export chart_picture chart_scale chart_table html_page model_subjects)
