# What `cmake --install` writes. No installed file names the prefix, so it can be moved.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

install(DIRECTORY plugin/include/ferry DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(TARGETS ferry EXPORT ferry
    ARCHIVE DESTINATION "${CMAKE_INSTALL_LIBDIR}"
    INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
# In a folder of its own: beside libferry.a, -lferry would pick it and not find the typed API.
install(TARGETS ferry_plugin EXPORT ferry LIBRARY DESTINATION "${CMAKE_INSTALL_LIBDIR}/ferry")

set(data "${CMAKE_INSTALL_DATADIR}/ferry")
install(FILES LICENSE DESTINATION "${data}")
foreach(adapter IN LISTS adapters)
    install(TARGETS ferry_${adapter} EXPORT ferry INCLUDES DESTINATION "${data}")
    foreach(name IN LISTS ${adapter}_files)
        set(path "adapters/${adapter}/${name}")
        get_filename_component(folder "${data}/${path}" DIRECTORY)
        install(FILES "${path}" DESTINATION "${folder}")
        if(NOT name MATCHES "\\.hh$") # as in adapters.cmake
            target_sources(ferry_${adapter} INTERFACE "$<INSTALL_INTERFACE:${data}/${path}>")
        endif()
    endforeach()
endforeach()

set(config "${CMAKE_INSTALL_LIBDIR}/cmake/ferry")
install(EXPORT ferry NAMESPACE ferry:: FILE ferryConfig.cmake DESTINATION "${config}")
write_basic_package_version_file(ferryConfigVersion.cmake
    VERSION ${ferry_VERSION} COMPATIBILITY SameMajorVersion)
install(FILES "${PROJECT_BINARY_DIR}/ferryConfigVersion.cmake" DESTINATION "${config}")

foreach(folder INCLUDEDIR DATADIR)
    file(RELATIVE_PATH ${folder}_FROM_LIBDIR
        "${CMAKE_INSTALL_FULL_LIBDIR}" "${CMAKE_INSTALL_FULL_${folder}}")
endforeach()
configure_file(tools/cmake/ferry.pc.in ferry.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/ferry.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
