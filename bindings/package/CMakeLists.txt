# What is installed of the library, and the Debian packages. An installation can be moved as a whole.

include(CMakePackageConfigHelpers)

install(TARGETS qcodec_library qcodec_coders EXPORT qcodec-targets
        LIBRARY COMPONENT library NAMELINK_COMPONENT development)
foreach(plugin ${plugins})
  set(component library)
  if(plugin STREQUAL opencv)
    set(component opencv)
  endif()
  install(TARGETS qcodec_${plugin}_plugin DESTINATION ${CMAKE_INSTALL_LIBDIR}/qcodec
          COMPONENT ${component})
endforeach()
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs/ TYPE DOC COMPONENT program
        FILES_MATCHING PATTERN *.md PATTERN *.png PATTERN *.svg)

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME development)
install(DIRECTORY ../include/ ${CMAKE_CURRENT_BINARY_DIR}/../include/ TYPE INCLUDE)

set(cmake_folder ${CMAKE_INSTALL_LIBDIR}/cmake/qcodec)
write_basic_package_version_file(qcodec-config-version.cmake COMPATIBILITY SameMajorVersion)
install(EXPORT qcodec-targets NAMESPACE qcodec:: DESTINATION ${cmake_folder})
install(FILES qcodec-config.cmake qcodec-opencv.cmake qcodec-tiff.cmake
              ${CMAKE_CURRENT_BINARY_DIR}/qcodec-config-version.cmake DESTINATION ${cmake_folder})

file(RELATIVE_PATH lib_to_include ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(qcodec.pc.in qcodec.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/qcodec.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(TARGET qcodec_python)
  set(package lib/python3/dist-packages/qcodec)
  install(TARGETS qcodec_python DESTINATION ${package} COMPONENT python)
  install(DIRECTORY ../python/qcodec/ DESTINATION ${package} COMPONENT python
          PATTERN __pycache__ EXCLUDE)

  # The module looks for plug-ins in a folder `qcodec` beside itself.
  file(RELATIVE_PATH to_plugins /${package} /${CMAKE_INSTALL_LIBDIR}/qcodec)
  file(CREATE_LINK ${to_plugins} ${CMAKE_CURRENT_BINARY_DIR}/plugins SYMBOLIC)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/plugins RENAME qcodec DESTINATION ${package}
          COMPONENT python)
endif()

include(debian.cmake)
