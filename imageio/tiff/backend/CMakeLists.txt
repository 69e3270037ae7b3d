find_package(TIFF 4.5)
if(NOT TIFF_FOUND)
  message(STATUS "Without libtiff 4.5: no conversion of JPEG, ZSTD and other foreign TIFF pages")
  return()
endif()

qcodec_plugin(libtiff TIFF::TIFF)
