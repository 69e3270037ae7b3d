find_package(PNG REQUIRED)
find_package(ZLIB REQUIRED)

# Loading the shared libcrypto takes longer than coding a fax page. The static one gives SHA-256
# alone.
set(OPENSSL_USE_STATIC_LIBS ON)
find_package(OpenSSL REQUIRED COMPONENTS Crypto)

qcodec_layer(imageio qcodec_container PNG::PNG ZLIB::ZLIB OpenSSL::Crypto)

# The tests hold our own reading and writing against libtiff, which the product has in a plug-in.
if(TARGET imageio_test_support)
  find_package(TIFF 4.5 REQUIRED)
  target_link_libraries(imageio_test_support PUBLIC TIFF::TIFF)
  add_dependencies(imageio_test_support qcodec_plugins)
endif()
