find_package(TIFF 4.5 REQUIRED)
find_package(PNG REQUIRED)
find_package(ZLIB REQUIRED)

# Loading the shared libcrypto takes longer than coding a fax page. The static one gives SHA-256
# alone.
set(OPENSSL_USE_STATIC_LIBS ON)
find_package(OpenSSL REQUIRED COMPONENTS Crypto)

qcodec_layer(imageio qcodec_container TIFF::TIFF PNG::PNG ZLIB::ZLIB OpenSSL::Crypto)
