# What is installed of the library, and the .deb. An installation can be moved as a whole.

include(CMakePackageConfigHelpers)

install(TARGETS qcodec_library qcodec_coders EXPORT qcodec-targets)
install(DIRECTORY ../include/ ${CMAKE_CURRENT_BINARY_DIR}/../include/ TYPE INCLUDE)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs/ TYPE DOC FILES_MATCHING PATTERN *.md)
foreach(plugin ${plugins})
  install(TARGETS qcodec_${plugin}_plugin DESTINATION ${CMAKE_INSTALL_LIBDIR}/qcodec)
endforeach()

set(cmake_folder ${CMAKE_INSTALL_LIBDIR}/cmake/qcodec)
write_basic_package_version_file(qcodec-config-version.cmake COMPATIBILITY SameMajorVersion)
install(EXPORT qcodec-targets NAMESPACE qcodec:: DESTINATION ${cmake_folder})
install(FILES qcodec-config.cmake qcodec-opencv.cmake
              ${CMAKE_CURRENT_BINARY_DIR}/qcodec-config-version.cmake DESTINATION ${cmake_folder})

file(RELATIVE_PATH lib_to_include ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(qcodec.pc.in qcodec.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/qcodec.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The qcodec project")
set(CPACK_PACKAGE_DESCRIPTION "Compresses fax, halftone and gray scans to .qci and restores them.
Holds the program, the shared library and its C and C++ headers.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
include(CPack)
