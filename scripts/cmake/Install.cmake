include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

install(DIRECTORY include/ TYPE INCLUDE)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/ompl_bimanual)
install(TARGETS ompl_bimanual ompl_bimanual_benchmark EXPORT ompl_bimanualTargets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
get_target_property(readers ompl_bimanual BIMANUAL_READERS)
install(TARGETS ${readers} RUNTIME DESTINATION ${CMAKE_INSTALL_LIBDIR})
install(EXPORT ompl_bimanualTargets NAMESPACE ompl_bimanual:: DESTINATION ${package_folder})
write_basic_package_version_file(ompl_bimanualConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${CMAKE_CURRENT_LIST_DIR}/Ompl.cmake ${CMAKE_CURRENT_LIST_DIR}/ompl_bimanualConfig.cmake
              ${CMAKE_CURRENT_BINARY_DIR}/ompl_bimanualConfigVersion.cmake
        DESTINATION ${package_folder})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/models DESTINATION ${CMAKE_INSTALL_DATADIR}/ompl_bimanual)
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)

if(TARGET bimanual)
  install(TARGETS bimanual ${readers})
  install(PROGRAMS ${PROJECT_BINARY_DIR}/bin/bimanual-send TYPE BIN)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME ompl-bimanual)
set(CPACK_PACKAGE_CONTACT "The ompl_bimanual authors")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "libompl-dev, libeigen3-dev, libode-dev, libboost-filesystem-dev, libboost-serialization-dev, libboost-system-dev")
include(CPack)
