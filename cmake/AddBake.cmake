# pbrbake_add_bake(<target> [ALL] COMMAND <command> [INPUTS <path>...] [OUTPUT <path>]
#                  [OPTIONS <flag>...] [PRODUCES <file>...] [DEPENDS <file or target>...])
#
# Adds a target that runs one pbrbake command whenever a file that it read has changed.
# docs/integration.md has the details.
cmake_policy(PUSH)
cmake_policy(VERSION 3.25)

function(pbrbake_add_bake name)
  cmake_parse_arguments(PARSE_ARGV 1 bake "ALL" "COMMAND;OUTPUT" "INPUTS;OPTIONS;PRODUCES;DEPENDS")
  if(NOT bake_COMMAND OR bake_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR
      "pbrbake_add_bake(${name}) needs COMMAND, and does not know '${bake_UNPARSED_ARGUMENTS}'")
  endif()

  set(inputs "")
  foreach(input IN LISTS bake_INPUTS)
    cmake_path(ABSOLUTE_PATH input BASE_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}" NORMALIZE)
    list(APPEND inputs "${input}")
  endforeach()

  # A folder of outputs, or a check, has no one file that says when it last ran.
  set(stamp "${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/${name}.baked")
  set(depfile "${stamp}.d")
  set(output_flag "")
  if(bake_OUTPUT)
    cmake_path(ABSOLUTE_PATH bake_OUTPUT BASE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}" NORMALIZE)
    set(output_flag -o "${bake_OUTPUT}")
    cmake_path(HAS_EXTENSION bake_OUTPUT is_file)
    if(is_file AND NOT bake_PRODUCES)
      set(bake_PRODUCES "${bake_OUTPUT}")
    elseif(NOT is_file)
      # There, it is deleted with the folder.
      set(stamp "${bake_OUTPUT}/.${name}.baked")
      set_property(GLOBAL PROPERTY "pbrbake_maker_of_${bake_OUTPUT}" ${name})
      set_property(GLOBAL PROPERTY "pbrbake_stamp_of_${bake_OUTPUT}" "${stamp}")
    endif()
  endif()

  set(needs "")
  foreach(file IN LISTS inputs bake_DEPENDS)
    get_property(folder_stamp GLOBAL PROPERTY "pbrbake_stamp_of_${file}")
    if(folder_stamp)
      set(file "${folder_stamp}")
    endif()
    list(APPEND needs "${file}")
  endforeach()

  add_custom_command(OUTPUT "${stamp}" ${bake_PRODUCES}
    COMMAND ${CMAKE_COMMAND} -E rm -f "${stamp}"
    COMMAND pbrbake::cli ${bake_COMMAND} ${inputs} ${bake_OPTIONS} ${output_flag} --quiet
      --depfile "${depfile}" --depfile-target "${stamp}"
    COMMAND ${CMAKE_COMMAND} -E touch "${stamp}"
    DEPENDS pbrbake::cli ${needs}
    DEPFILE "${depfile}"
    WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
    COMMENT "Baking ${name}"
    VERBATIM)
  if(bake_ALL)
    add_custom_target(${name} ALL DEPENDS "${stamp}")
  else()
    add_custom_target(${name} DEPENDS "${stamp}")
  endif()

  # Without this, Make would run another bake's rule once more for this target.
  foreach(file IN LISTS inputs bake_DEPENDS)
    get_property(maker GLOBAL PROPERTY "pbrbake_maker_of_${file}")
    if(maker)
      add_dependencies(${name} ${maker})
    endif()
  endforeach()
  foreach(file IN LISTS bake_PRODUCES)
    cmake_path(ABSOLUTE_PATH file BASE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}" NORMALIZE)
    set_property(GLOBAL PROPERTY "pbrbake_maker_of_${file}" ${name})
  endforeach()
endfunction()

cmake_policy(POP)
