# Stands for an emulator in release_test.py. route.cmake is a block from docs/adoption.md.
cmake_minimum_required(VERSION 3.14...3.25)
project(host C CXX)

add_executable(emulator main.c)
include(route.cmake)

add_library(hosts MODULE hosts.cc)
target_compile_features(hosts PRIVATE cxx_std_17)
target_link_libraries(hosts PRIVATE ferry::dolphin ferry::recorder ferry::sqlux ferry::unicorn unicorn)

# It compiles only with melonDS's headers. Without them, CMake still checks that its files are there.
add_library(melonds OBJECT EXCLUDE_FROM_ALL)
target_link_libraries(melonds PRIVATE ferry::melonds)
target_compile_features(melonds PRIVATE cxx_std_17)
if(MELONDS_SOURCE)
    target_include_directories(melonds PRIVATE "${MELONDS_SOURCE}/src")
endif()
