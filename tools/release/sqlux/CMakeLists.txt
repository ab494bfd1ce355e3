# Stands for sQLux in release_test.py: it asks for the same CMake, and links without keywords.
# route.cmake is the block from docs/sqlux.md.
cmake_minimum_required(VERSION 3.10)
project(sqlux C CXX)

add_executable(sqlux main.c stand_in.cc)
target_link_libraries(sqlux m)
include(route.cmake)
