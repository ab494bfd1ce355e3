# The ferry command, as bin/ferry in the build folder. It finds its corpus at ../share/ferry/corpus.

file(GLOB command_sources CONFIGURE_DEPENDS
    fuzz/system/*/*.c fuzz/trace/*.c fuzz/engine/*.c fuzz/suite/*.c fuzz/oracle/*.c fuzz/rom/*.c
    fuzz/exec/*.c fuzz/vectors/*.c fuzz/scoreboard/*.c fuzz/cli/*.c
    fuzz/devices/*/oracle/*.c fuzz/devices/*/moves/*.c fuzz/devices/*/rom/*.c)
add_executable(ferry_command fuzz/devices/subjects.c fuzz/devices/machines.c ${command_sources})
target_include_directories(ferry_command PRIVATE "${PROJECT_SOURCE_DIR}")
target_link_libraries(ferry_command PRIVATE ferry)
set_target_properties(ferry_command PROPERTIES
    C_STANDARD 11
    C_EXTENSIONS OFF
    OUTPUT_NAME ferry
    ARCHIVE_OUTPUT_NAME ferry_command # MSVC's linker refuses to name its output like ferry.lib
    # With a generator expression, Visual Studio and Xcode add no folder for the configuration.
    RUNTIME_OUTPUT_DIRECTORY "$<1:${PROJECT_BINARY_DIR}/bin>")

if(WIN32)
    include(tools/cmake/windows.cmake)
else()
    set(THREADS_PREFER_PTHREAD_FLAG ON)
    find_package(Threads REQUIRED)
    target_link_libraries(ferry_command PRIVATE Threads::Threads ${CMAKE_DL_LIBS})
endif()

include(tools/cmake/guests.cmake)
include(tools/cmake/page_style.cmake)

set(corpus "${PROJECT_BINARY_DIR}/share/ferry/corpus")
file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/share/ferry")
if(NOT CMAKE_HOST_WIN32) # where a link takes a privilege
    file(CREATE_LINK "${PROJECT_SOURCE_DIR}/corpus" "${corpus}" RESULT ignored SYMBOLIC)
endif()
if(NOT IS_SYMLINK "${corpus}")
    add_custom_target(ferry_corpus
        COMMAND "${CMAKE_COMMAND}" -E remove_directory "${corpus}"
        COMMAND "${CMAKE_COMMAND}" -E copy_directory "${PROJECT_SOURCE_DIR}/corpus" "${corpus}"
        VERBATIM)
    add_dependencies(ferry_command ferry_corpus)
endif()

if(FERRY_INSTALL)
    install(TARGETS ferry_command RUNTIME DESTINATION "${CMAKE_INSTALL_BINDIR}")
    # Where the program looks, whatever CMAKE_INSTALL_DATADIR is.
    get_filename_component(beside "${CMAKE_INSTALL_BINDIR}" DIRECTORY)
    if(beside STREQUAL "")
        set(beside .)
    endif()
    install(DIRECTORY corpus DESTINATION "${beside}/share/ferry" MESSAGE_NEVER)
endif()
