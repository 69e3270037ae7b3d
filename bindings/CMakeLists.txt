include(GNUInstallDirs)

option(QCODEC_PROGRAM "Build the qcodec program" ${PROJECT_IS_TOP_LEVEL})
option(QCODEC_PYTHON "Build the Python package, if pybind11 is found" ${PROJECT_IS_TOP_LEVEL})
option(QCODEC_PACKAGE "Install the library, and set up CPack" ${PROJECT_IS_TOP_LEVEL})

# The C interface, for the shared library and the Python package.
qcodec_sources(sources)
list(FILTER sources EXCLUDE REGEX c_spelling)
add_library(qcodec_c_api OBJECT ${sources})
target_include_directories(qcodec_c_api PUBLIC include)
target_link_libraries(qcodec_c_api PUBLIC qcodec_jobs)
target_compile_definitions(qcodec_c_api PRIVATE QCODEC_VERSION="${PROJECT_VERSION}")

add_library(qcodec_library SHARED c_spelling.cpp)
add_library(qcodec::qcodec ALIAS qcodec_library)
target_link_libraries(qcodec_library PRIVATE qcodec_c_api)
target_link_options(qcodec_library PRIVATE
                    LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map)
target_include_directories(qcodec_library INTERFACE
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  $<BUILD_INTERFACE:${CMAKE_CURRENT_BINARY_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(qcodec_library PROPERTIES OUTPUT_NAME qcodec EXPORT_NAME qcodec
                      VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})

# The coders on their own. Users find "codec/x.h" as <qcodec/codec/x.h>, and so must the headers.
file(GLOB coder_headers CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} ../codec/*.h)
list(FILTER coder_headers EXCLUDE REGEX "/test_")
foreach(header ${coder_headers})
  file(READ ../${header} text)
  string(REPLACE "#include \"codec/" "#include \"qcodec/codec/" text "${text}")
  file(CONFIGURE OUTPUT include/qcodec/${header} CONTENT "@text@" @ONLY)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ../${header})
endforeach()

add_library(qcodec_coders INTERFACE)
add_library(qcodec::coders ALIAS qcodec_coders)
target_compile_features(qcodec_coders INTERFACE cxx_std_20)
target_include_directories(qcodec_coders INTERFACE
  $<BUILD_INTERFACE:${CMAKE_CURRENT_BINARY_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(qcodec_coders PROPERTIES EXPORT_NAME coders)

qcodec_tests(bindings qcodec::qcodec qcodec_codec)

include(package/qcodec-opencv.cmake)
include(package/qcodec-tiff.cmake)
add_subdirectory(opencv)
add_subdirectory(libtiff)
get_property(plugins GLOBAL PROPERTY QCODEC_PLUGINS)

if(QCODEC_PYTHON AND NOT QCODEC_SANITIZE) # An interpreter cannot load a sanitized module.
  add_subdirectory(python)
endif()
if(QCODEC_TESTS)
  add_subdirectory(examples)
endif()
if(QCODEC_PACKAGE)
  add_subdirectory(package)
endif()
