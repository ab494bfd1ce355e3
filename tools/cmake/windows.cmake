# What ferry.exe needs: its manifest, wildcards, and as much stack as it has on Linux.
set(stack_size 8388608)

if(MINGW)
    # -static leaves it needing only the DLLs that come with Windows.
    target_link_options(ferry_command PRIVATE -static "LINKER:--stack,${stack_size}")
    target_compile_definitions(ferry_command PRIVATE __USE_MINGW_ANSI_STDIO=1)

    # windres gets bare names, as it passes paths to a shell unquoted.
    set(folder "${PROJECT_BINARY_DIR}/manifest")
    configure_file(tools/cmake/ferry.manifest "${folder}/ferry.manifest" COPYONLY)
    file(GENERATE OUTPUT "${folder}/ferry.rc" CONTENT "1 24 \"ferry.manifest\"\n")
    add_custom_command(OUTPUT "${folder}/ferry.o"
        COMMAND "${CMAKE_RC_COMPILER}" -O coff -i ferry.rc -o ferry.o
        DEPENDS "${folder}/ferry.rc" "${folder}/ferry.manifest"
        WORKING_DIRECTORY "${folder}"
        VERBATIM)
    target_sources(ferry_command PRIVATE "${folder}/ferry.o")
else()
    target_sources(ferry_command PRIVATE tools/cmake/ferry.manifest)
    target_link_options(ferry_command PRIVATE "LINKER:setargv.obj" "LINKER:/STACK:${stack_size}")
    target_compile_definitions(ferry_command PRIVATE
        _CRT_SECURE_NO_WARNINGS _CRT_NONSTDC_NO_WARNINGS)
    if(MSVC)
        target_compile_options(ferry_command PRIVATE /utf-8)
    endif()
endif()
