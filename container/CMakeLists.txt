if(QCODEC_RESTORE_ONLY)
  qcodec_layer(container qcodec_models qcodec_zstd)
  return()
endif()

find_package(Threads REQUIRED)
find_library(QCODEC_DEFLATE NAMES deflate REQUIRED)
find_library(QCODEC_ZSTD NAMES zstd REQUIRED)
find_library(QCODEC_ISAL NAMES isal REQUIRED)

qcodec_layer(container qcodec_models ${QCODEC_ISAL} Threads::Threads ${QCODEC_DEFLATE} ${QCODEC_ZSTD})
