find_package(JPEG)
if(NOT JPEG_FOUND)
  message(STATUS "Without libjpeg: no conversion of a JPEG file to pels")
  return()
endif()

qcodec_plugin(libjpeg JPEG::JPEG)
