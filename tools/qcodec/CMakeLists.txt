if(NOT QCODEC_PROGRAM)
  return()
endif()

include(GNUInstallDirs)
find_package(CLI11 2.1 REQUIRED)

qcodec_sources(sources)
add_executable(qcodec ${sources})
target_link_libraries(qcodec PRIVATE qcodec_jobs CLI11::CLI11)
target_compile_definitions(qcodec PRIVATE QCODEC_VERSION="${PROJECT_VERSION}")
set_source_files_properties(arguments.cpp PROPERTIES COMPILE_OPTIONS -O1) # It runs only once.

# Loading the shared C++ library takes longer than coding a fax page. But these options would hide
# a sanitizer's malloc from the C library.
if(NOT QCODEC_HAS_SANITIZER)
  target_link_options(qcodec PRIVATE -static-libstdc++ -static-libgcc LINKER:--exclude-libs=ALL)
endif()

add_dependencies(qcodec qcodec_plugins)

configure_file(qcodec.1.in qcodec.1 @ONLY)
set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME program)
install(TARGETS qcodec)
install(FILES qcodec-mime.xml RENAME qcodec.xml DESTINATION ${CMAKE_INSTALL_DATADIR}/mime/packages)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/qcodec.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES completion.bash RENAME qcodec
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)

# The viewer needs another compiler, so tools/viewer.sh builds it, before or after the program.
set(QCODEC_VIEWER ${PROJECT_SOURCE_DIR}/build-viewer/qcodec-viewer.html CACHE FILEPATH
    "The page that `qcodec viewer` writes")
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/qcodec)
file(CREATE_LINK ${QCODEC_VIEWER} ${PROJECT_BINARY_DIR}/share/qcodec/qcodec-viewer.html SYMBOLIC)
install(FILES ${QCODEC_VIEWER} RENAME qcodec-viewer.html DESTINATION ${CMAKE_INSTALL_DATADIR}/qcodec
        OPTIONAL)
file(RELATIVE_PATH bin_to_data ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR})
target_compile_definitions(qcodec PRIVATE QCODEC_BIN_TO_DATA="${bin_to_data}")

qcodec_tests(qcodec qcodec_codec)
if(TARGET qcodec_test)
  find_package(PNG REQUIRED)
  target_link_libraries(qcodec_test PRIVATE PNG::PNG)
  target_compile_definitions(qcodec_test PRIVATE QCODEC_HAS_OPENCV=$<TARGET_EXISTS:qcodec_opencv_plugin>)
  add_dependencies(qcodec_test qcodec)
  if(TARGET qcodec_fuse_plugin)
    add_executable(test_volume test_volume.cpp)
    target_include_directories(test_volume SYSTEM PRIVATE ${QCODEC_FUSE_INCLUDE})
    target_compile_definitions(test_volume PRIVATE FUSE_USE_VERSION=31 _FILE_OFFSET_BITS=64)
    target_link_libraries(test_volume PRIVATE ${QCODEC_FUSE_LIBRARY})
    set_target_properties(test_volume PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/test)
    add_dependencies(qcodec_test test_volume)
  endif()
endif()
