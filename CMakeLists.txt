# The devices and the adapters (docs/adoption.md), and the command (docs/building.md). The sanitized
# fuzzer and the tests build with Bazel.
cmake_minimum_required(VERSION 3.14...3.25)

# A VERSION here would become that of a parent project that has none.
project(ferry LANGUAGES C)
file(STRINGS plugin/include/ferry/ferry.h version_line REGEX "^#define FERRY_VERSION ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" ferry_VERSION "${version_line}")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS plugin/include/ferry/ferry.h)

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" top_level)
option(FERRY_INSTALL "Install ferry's libraries, headers and adapters" ${top_level})
# A package has the command ready made, and not its source.
if(EXISTS "${PROJECT_SOURCE_DIR}/fuzz/cli")
    option(FERRY_COMMAND "Build the ferry command" ${top_level})
    option(FERRY_STRICT "Turn on the project's warnings, as errors" OFF)
endif()
if(top_level AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Debug, Release, RelWithDebInfo or MinSizeRel" FORCE)
endif()

if(FERRY_STRICT)
    include(tools/cmake/strict.cmake)
endif()

# Always static, so that the typed API costs no indirect calls; position-independent, so that it
# can go into a shared core.
file(GLOB device_sources CONFIGURE_DEPENDS plugin/*/*.c)
add_library(ferry STATIC plugin/builtin.c ${device_sources})
add_library(ferry::ferry ALIAS ferry)
target_include_directories(ferry
    PUBLIC "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/plugin/include>"
    PRIVATE "${PROJECT_SOURCE_DIR}")

# libferry.so, to be loaded at run time. It exports ferry_plugin_entry alone.
add_library(ferry_plugin MODULE plugin/entry.c)
add_library(ferry::plugin ALIAS ferry_plugin)
target_link_libraries(ferry_plugin PRIVATE ferry)
set_target_properties(ferry_plugin PROPERTIES PREFIX lib OUTPUT_NAME ferry EXPORT_NAME plugin)
if(UNIX AND NOT APPLE)
    target_link_options(ferry_plugin PRIVATE
        "LINKER:--version-script=${PROJECT_SOURCE_DIR}/plugin/exports.lds")
endif()

set_target_properties(ferry ferry_plugin PROPERTIES C_STANDARD 11 POSITION_INDEPENDENT_CODE ON)

include(tools/cmake/adapters.cmake)
if(FERRY_INSTALL)
    include(tools/cmake/install.cmake)
else()
    set_target_properties(ferry_plugin PROPERTIES EXCLUDE_FROM_ALL ON)
endif()
if(FERRY_COMMAND)
    include(tools/cmake/command.cmake)
endif()
