# The library that every executable links, and what the translator takes from its sources.
file(GLOB_RECURSE runtime_sources CONFIGURE_DEPENDS "${root}/runtime/*.c" "${root}/io/*.c")
file(GLOB value_sources CONFIGURE_DEPENDS "${root}/runtime/values/*.c")
add_library(djinn_runtime STATIC ${runtime_sources})
set_source_files_properties(${value_sources} PROPERTIES COMPILE_OPTIONS -fno-strict-aliasing)
target_include_directories(djinn_runtime PRIVATE ${HASHING_INCLUDE_DIRS})
set_target_properties(djinn_runtime PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_link_libraries(djinn_runtime PUBLIC PkgConfig::RUNTIME_LIBRARIES Threads::Threads)

# What generated C includes.
file(GLOB program_headers CONFIGURE_DEPENDS "${root}/runtime/values/*.h")
foreach(header core/ending.h core/errors.h core/memory.h core/types.h journal/watched.h program/effects.h
               program/print.h program/program.h program/schedule.h)
  list(APPEND program_headers "${PROJECT_SOURCE_DIR}/runtime/${header}")
endforeach()
list(APPEND program_headers "${PROJECT_SOURCE_DIR}/io/declarations/effects.def")
# The translator, too, asks how much memory and how many cores it may use.
set(machine_source runtime/core/machine.c)
