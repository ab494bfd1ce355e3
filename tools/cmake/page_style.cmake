# The scoreboard's style as C, made as fuzz/scoreboard/BUILD makes it.
function(ferry_add_page_style target)
    set(style "${PROJECT_SOURCE_DIR}/fuzz/scoreboard/page.css")
    set(made "${PROJECT_BINARY_DIR}/CMakeFiles/page_style")
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${style}")
    file(READ "${style}" bytes HEX)
    string(REGEX REPLACE "(..)" "0x\\1,\n" bytes "${bytes}")
    file(WRITE "${made}.txt"
        "#include \"fuzz/scoreboard/page.h\"\nconst unsigned char page_style[] = {\n${bytes}0};\n")
    # Copied only if it differs, so that configuring again compiles nothing.
    configure_file("${made}.txt" "${made}.c" COPYONLY)
    target_sources(${target} PRIVATE "${made}.c")
endfunction()

ferry_add_page_style(ferry_command)
