# For `find_package(Djinn)`. docs/install.md describes it.
if(NOT TARGET Djinn::djinnc)
  get_filename_component(DJINNC "${CMAKE_CURRENT_LIST_DIR}/../../../bin/djinnc" ABSOLUTE)
  add_executable(Djinn::djinnc IMPORTED)
  set_target_properties(Djinn::djinnc PROPERTIES IMPORTED_LOCATION "${DJINNC}")
endif()

# djinn_add_executable(NAME SOURCE [BACKEND c|dotnet] [LINK file|-lNAME|library-target...])
function(djinn_add_executable name source)
  cmake_parse_arguments(PARSE_ARGV 2 arg "" BACKEND LINK)
  if(arg_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "djinn_add_executable does not take `${arg_UNPARSED_ARGUMENTS}`")
  endif()
  get_filename_component(source "${source}" ABSOLUTE)
  set(options "")
  if(arg_BACKEND)
    list(APPEND options "--backend=${arg_BACKEND}")
  endif()
  foreach(link IN LISTS arg_LINK)
    if(TARGET "${link}")
      set(link "$<TARGET_FILE:${link}>")
    elseif(NOT link MATCHES "^-l")
      get_filename_component(link "${link}" ABSOLUTE)
    endif()
    list(APPEND options "--link=${link}")
  endforeach()

  # Only djinnc knows all that a program includes, and it answers from its cache at once. So it always runs,
  # and the executable is touched only if it differs.
  set(executable "${CMAKE_CURRENT_BINARY_DIR}/${name}")
  set(fresh "${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/${name}.djinn-executable")
  add_custom_target(
    "${name}_djinn" ALL
    COMMAND Djinn::djinnc build "${source}" -o "${fresh}" ${options}
    COMMAND "${CMAKE_COMMAND}" -E copy_if_different "${fresh}" "${executable}"
    BYPRODUCTS "${executable}"
    COMMENT "Proving and building ${name}"
    VERBATIM)
  add_executable("${name}" IMPORTED GLOBAL)
  set_target_properties("${name}" PROPERTIES IMPORTED_LOCATION "${executable}")
  add_dependencies("${name}" "${name}_djinn")
endfunction()
