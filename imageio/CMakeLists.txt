# All that it takes to restore a source and to show a coded page. It reads no other format.
set(restoring base streams restore)
if(QCODEC_RESTORE_ONLY)
  qcodec_library(restore "${restoring}" qcodec_container)
  return()
endif()

find_package(PNG REQUIRED)
find_package(ZLIB REQUIRED)

# Loading the shared libcrypto takes longer than coding a fax page. The static one gives SHA-256
# alone.
set(OPENSSL_USE_STATIC_LIBS ON)
find_package(OpenSSL REQUIRED COMPONENTS Crypto)

file(GLOB folders CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*.cpp)
list(TRANSFORM folders REPLACE "/.*" "")
list(REMOVE_DUPLICATES folders)
list(REMOVE_ITEM folders ${restoring})
qcodec_library(restore "${restoring}" qcodec_container ZLIB::ZLIB OpenSSL::Crypto)
qcodec_library(imageio "${folders}" qcodec_restore PNG::PNG)
qcodec_layer_tests(imageio)

file(GLOB backends CONFIGURE_DEPENDS */backend)
foreach(backend ${backends})
  add_subdirectory(${backend})
endforeach()
qcodec_list_linked_plugins(qcodec_imageio)

# The program looks for plug-ins relative to itself.
include(GNUInstallDirs)
file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_source_files_properties(os/plugin_loader.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
                            COMPILE_DEFINITIONS QCODEC_BIN_TO_LIB="${bin_to_lib}")

# The tests hold our own reading and writing against libtiff and libjpeg, which the product has in
# plug-ins.
if(TARGET imageio_test_support)
  find_package(TIFF 4.5 REQUIRED)
  find_package(JPEG REQUIRED)
  target_link_libraries(imageio_test_support PUBLIC TIFF::TIFF JPEG::JPEG)
  add_dependencies(imageio_test_support qcodec_plugins)
endif()
