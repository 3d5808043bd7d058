cmake_minimum_required(VERSION 3.18)
project(djinn LANGUAGES C)

option(DJINN_SANITIZE "Build everything with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(DJINN_WERROR "Treat compiler warnings as errors" ON)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
# Assertions guard trusted code, so no build type defines NDEBUG.
set(CMAKE_C_FLAGS_RELEASE "-O2")
set(CMAKE_C_FLAGS_RELWITHDEBINFO "-O2 -g")
set(CMAKE_C_FLAGS_MINSIZEREL "-Os")
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

add_compile_definitions(_GNU_SOURCE)
add_compile_options(-Wall -Wextra $<$<BOOL:${DJINN_WERROR}>:-Werror>)
include_directories("${PROJECT_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}/translator")
if(DJINN_SANITIZE)
  set(CMAKE_C_FLAGS_RELEASE "-O1")
  add_compile_definitions(DJINN_SANITIZE)
  add_compile_options(-g -fno-omit-frame-pointer -fsanitize=address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()

find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(TRANSLATOR_LIBRARIES REQUIRED IMPORTED_TARGET libcjson nettle)
pkg_check_modules(HASHING REQUIRED libxxhash) # only its header
pkg_check_modules(RUNTIME_LIBRARIES REQUIRED IMPORTED_TARGET gmp libevent_core)

# Source files are found by pattern, so adding one needs no edit here.
string(REGEX REPLACE "([][*?])" "[\\1]" root "${PROJECT_SOURCE_DIR}")
include(cmake/runtime.cmake)
file(GLOB_RECURSE translator_sources CONFIGURE_DEPENDS "${root}/translator/*.c" "${root}/drivers/*.c")
list(FILTER translator_sources EXCLUDE REGEX "/main[.]c$")
# The folders whose role is `verdict` make a library of their own, so the linker shows that they need no other.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS docs/layers.txt)
file(STRINGS docs/layers.txt verdict_patterns REGEX "^[a-z/]+ +verdict ")
list(TRANSFORM verdict_patterns REPLACE " .*" "/*.c")
list(TRANSFORM verdict_patterns PREPEND "${root}/")
file(GLOB verdict_sources CONFIGURE_DEPENDS ${verdict_patterns})
list(FILTER verdict_sources EXCLUDE REGEX "/main[.]c$")
list(REMOVE_ITEM translator_sources ${verdict_sources})
file(GLOB prelude_files CONFIGURE_DEPENDS "${root}/io/declarations/prelude/*.dfy")
file(GLOB driver_files CONFIGURE_DEPENDS "${root}/drivers/*.dfy")
file(GLOB installer_files CONFIGURE_DEPENDS "${root}/translator/install/*.sh" "${root}/translator/*/plugin/*.cs")
set(guide_files guide solutions trust prelude language effects)
list(TRANSFORM guide_files REPLACE ".+" "${PROJECT_SOURCE_DIR}/docs/\\0.md")
file(GLOB test_sources CONFIGURE_DEPENDS "${root}/tests/c/*.c")

# Gives a library `const char NAME[]`, the text of the files that follow. With FROM, each has its path from there.
function(embed_text library name)
  cmake_parse_arguments(PARSE_ARGV 2 embed "" FROM "")
  set(inputs ${embed_UNPARSED_ARGUMENTS})
  set(output "${PROJECT_BINARY_DIR}/embedded/${name}.c")
  add_custom_command(
    OUTPUT "${output}"
    COMMAND "${CMAKE_COMMAND}" "-DNAME=${name}" "-DINPUTS=${inputs}" "-DOUTPUT=${output}"
            "-DROOT=${embed_FROM}"
            -P "${PROJECT_SOURCE_DIR}/cmake/embed.cmake"
    DEPENDS ${inputs} "${PROJECT_SOURCE_DIR}/cmake/embed.cmake"
    VERBATIM)
  target_sources(${library} PRIVATE "${output}")
endfunction()

add_library(djinn_verdict STATIC ${verdict_sources})
target_link_libraries(djinn_verdict PUBLIC PkgConfig::TRANSLATOR_LIBRARIES Threads::Threads)
add_executable(djinn-verdict translator/verdict/main.c)
target_link_libraries(djinn-verdict PRIVATE djinn_verdict)

add_library(djinn_translator STATIC ${translator_sources} ${machine_source})
add_executable(djinnc translator/cli/main.c)
target_link_libraries(djinnc PRIVATE djinn_translator)
target_link_libraries(djinn_translator PUBLIC djinn_verdict m)
set_source_files_properties(translator/install/toolchain.c PROPERTIES
                            COMPILE_DEFINITIONS "DJINN_C_COMPILER=\"${CMAKE_C_COMPILER}\"")
embed_text(djinn_verdict djinn_prelude_text ${prelude_files})
embed_text(djinn_translator djinn_guide_text FROM "${PROJECT_SOURCE_DIR}" ${guide_files})
embed_text(djinn_translator djinn_headers_text FROM "${PROJECT_SOURCE_DIR}" ${program_headers})
foreach(file IN LISTS driver_files)
  get_filename_component(name "${file}" NAME_WE)
  embed_text(djinn_verdict djinn_drivers_${name}_text "${file}")
endforeach()
embed_text(djinn_translator djinn_installer_text FROM "${PROJECT_SOURCE_DIR}" ${installer_files})

add_dependencies(djinnc djinn_runtime djinn-verdict)

# tests/c/NAME.c becomes the target NAME, and tests/NAME in the build folder.
foreach(source IN LISTS test_sources)
  get_filename_component(name "${source}" NAME_WE)
  add_executable(${name} "${source}")
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/tests")
  if(name MATCHES "^(compile_tree|size_solvers)$")
    target_link_libraries(${name} PRIVATE djinn_translator)
  else()
    target_link_libraries(${name} PRIVATE djinn_runtime)
  endif()
endforeach()

# A djinnc whose defaults cheat, for tests/verdict. It stands beside the real one, where the runtime is.
if(EXISTS "${PROJECT_SOURCE_DIR}/tests/verdict/planted.c")
  add_executable(djinnc-planted translator/cli/main.c tests/verdict/planted.c)
  target_link_libraries(djinnc-planted PRIVATE djinn_translator -Wl,--wrap=defaults_emit_funcs)
endif()

include(cmake/install.cmake)
