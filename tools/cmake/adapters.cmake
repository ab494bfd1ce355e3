# ferry::dolphin, ferry::melonds and so on. An adapter needs its host's headers and options, so its
# sources are compiled as part of whichever target links to it.

file(GLOB adapters CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}/adapters" adapters/*/BUILD)
list(TRANSFORM adapters REPLACE "/BUILD$" "")
foreach(adapter IN LISTS adapters)
    set(folder "${PROJECT_SOURCE_DIR}/adapters/${adapter}")

    # The files are listed once, in the Bazel library that is named after the folder.
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${folder}/BUILD")
    file(READ "${folder}/BUILD" rules)
    string(REGEX MATCH "\n    name = \"${adapter}\",\n(    [^\n]*\n)*" rule "${rules}")
    string(REGEX MATCHALL "\"[a-z0-9_/]+\\.(cc?|hh?)\"" files "${rule}")
    string(REPLACE "\"" "" ${adapter}_files "${files}")
    if(NOT files)
        message(FATAL_ERROR "${folder}/BUILD lists no files for the library ${adapter}")
    endif()

    add_library(ferry_${adapter} INTERFACE)
    add_library(ferry::${adapter} ALIAS ferry_${adapter})
    set_target_properties(ferry_${adapter} PROPERTIES EXPORT_NAME ${adapter})
    target_link_libraries(ferry_${adapter} INTERFACE ferry)
    target_include_directories(ferry_${adapter} INTERFACE "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>")
    foreach(name IN LISTS ${adapter}_files)
        # A .hh file among a Qt program's sources makes CMake warn (policy CMP0100).
        if(NOT name MATCHES "\\.hh$")
            target_sources(ferry_${adapter} INTERFACE "$<BUILD_INTERFACE:${folder}/${name}>")
        endif()
    endforeach()
endforeach()

file(STRINGS adapters/sqlux/wrap.flags wraps)
list(TRANSFORM wraps PREPEND "LINKER:")
target_link_options(ferry_sqlux INTERFACE ${wraps})
list(APPEND sqlux_files wrap.flags)
