# sl_add_machine(TARGET FILE.sl [options])
#
# Makes the static library TARGET from an SL program. Those who link it can include NAME.hpp and NAME.h. The
# options go to `slc generate`; relative paths are from the current source folder. slc runs on the build host,
# also under a cross toolchain; set SLC_EXECUTABLE to choose one.
include_guard(GLOBAL)
cmake_policy(PUSH)
cmake_policy(VERSION 3.21)

# An installed package sets these itself.
if(NOT SL_INCLUDE_DIR)
  set(SL_INCLUDE_DIR "${CMAKE_CURRENT_LIST_DIR}/../runtime")
  set(SL_RESERVED_NAMES "${CMAKE_CURRENT_LIST_DIR}/../codegen/reserved_names.txt")
endif()
set_property(GLOBAL PROPERTY SL_INCLUDE_DIR "${SL_INCLUDE_DIR}")
set_property(GLOBAL PROPERTY SL_RESERVED_NAMES "${SL_RESERVED_NAMES}")
set_property(GLOBAL PROPERTY SL_PACKAGED_SLC "${SL_PACKAGED_SLC}")

# The default of --name, as in codegen/naming.cpp. The build must know the names of the files before slc exists.
function(sl_name_for_file path result)
  cmake_path(GET path STEM LAST_ONLY stem)
  string(HEX "${stem}" digits)
  string(REGEX MATCHALL ".." bytes "${digits}")
  set(name "")
  foreach(byte IN LISTS bytes)
    if(byte MATCHES "^[0-7]")
      math(EXPR code "0x${byte}")
      string(ASCII ${code} character)
      string(REGEX REPLACE "[^A-Za-z0-9]" "_" byte "${character}")
    endif()
    string(APPEND name "${byte}")
  endforeach()
  string(SUBSTRING "${name}" 0 200 name)
  if(NOT name MATCHES "^[A-Za-z]" OR name MATCHES "^SL_")
    string(PREPEND name "sl_")
  endif()
  get_property(list_file GLOBAL PROPERTY SL_RESERVED_NAMES)
  file(STRINGS "${list_file}" listed REGEX "^([^#]* )?${name}( |$)")
  if(NOT listed STREQUAL "" OR name MATCHES "_t$")
    string(APPEND name "_sl")
  endif()
  set(${result} "${name}" PARENT_SCOPE)
endfunction()

function(sl_add_machine target source)
  get_property(slc GLOBAL PROPERTY SL_PACKAGED_SLC)
  if(TARGET slc AND NOT CMAKE_CROSSCOMPILING AND NOT SLC_EXECUTABLE)
    set(slc slc)
  elseif(SLC_EXECUTABLE OR NOT slc)
    find_program(SLC_EXECUTABLE slc NO_CMAKE_FIND_ROOT_PATH REQUIRED)
    set(slc "${SLC_EXECUTABLE}")
  endif()
  if(NOT CMAKE_CXX_COMPILER_LOADED)
    message(FATAL_ERROR "A machine is C++, even for a host in C: add CXX to the languages of project().")
  endif()

  cmake_path(ABSOLUTE_PATH source NORMALIZE)
  sl_name_for_file("${source}" name)
  if(";${ARGN}" MATCHES ";--name[=;]([^;]+)")
    set(name "${CMAKE_MATCH_1}")
  endif()
  set(folder "${CMAKE_CURRENT_BINARY_DIR}/${target}.generated")
  set(files "${folder}/${name}.cpp" "${folder}/${name}.hpp" "${folder}/${name}.h")
  # Hosts include copies of the headers, which keep their time while their text stays the same. As outputs
  # they would look out of date to Make for ever, so they are byproducts.
  set(copies "${folder}/include/${name}.hpp" "${folder}/include/${name}.h")
  set(copies_role BYPRODUCTS)
  if(CMAKE_GENERATOR MATCHES "Make")
    # Make does not miss a byproduct that is gone. An empty file in its place is newer than the outputs.
    set(copies_role DEPENDS)
    foreach(copy IN LISTS copies)
      add_custom_command(
        OUTPUT "${copy}"
        COMMAND "${CMAKE_COMMAND}" -E make_directory "${folder}/include"
        COMMAND "${CMAKE_COMMAND}" -E touch "${copy}"
        COMMENT ""
        VERBATIM)
    endforeach()
  endif()
  add_custom_command(
    OUTPUT ${files}
    COMMAND "${slc}" generate "${source}" ${ARGN} --name ${name} -o "${folder}" --depfile "${folder}/${name}.d"
    COMMAND "${CMAKE_COMMAND}" -E make_directory "${folder}/include"
    COMMAND "${CMAKE_COMMAND}" -E copy_if_different "${folder}/${name}.hpp" "${folder}/${name}.h" "${folder}/include"
    COMMAND "${CMAKE_COMMAND}" -E touch ${files}
    ${copies_role} ${copies}
    DEPENDS "${source}" "${slc}"
    DEPFILE "${folder}/${name}.d"
    WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
    COMMENT "Compiling the SL machine ${name}"
    VERBATIM)

  add_library(${target} STATIC ${files})
  get_property(runtime GLOBAL PROPERTY SL_INCLUDE_DIR)
  target_include_directories(${target} PUBLIC "${folder}/include" "${runtime}")
  target_compile_features(${target} PUBLIC cxx_std_17)
  # So that it can go into a shared library. Firmware has none, and would only pay for it.
  get_property(has_shared_libraries GLOBAL PROPERTY TARGET_SUPPORTS_SHARED_LIBS)
  if(has_shared_libraries AND NOT DEFINED CMAKE_POSITION_INDEPENDENT_CODE)
    set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  endif()
  if(UNIX)
    find_package(Threads REQUIRED)
    target_link_libraries(${target} PRIVATE Threads::Threads)
  endif()
endfunction()

cmake_policy(POP)
