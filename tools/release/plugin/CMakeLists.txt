# The example plugin, under one name on every system, for ../try-command.
cmake_minimum_required(VERSION 3.14...3.25)
project(mine LANGUAGES C)

add_library(mine MODULE ../../../examples/plugin/my_ipc.c)
target_include_directories(mine PRIVATE ../../../plugin/include)
set_target_properties(mine PROPERTIES C_STANDARD 11 PREFIX "" SUFFIX .plugin
    LIBRARY_OUTPUT_DIRECTORY "$<1:${PROJECT_BINARY_DIR}>")
