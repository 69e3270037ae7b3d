find_library(QCODEC_OPENCV_IMGPROC opencv_imgproc)
find_library(QCODEC_OPENCV_IMGCODECS opencv_imgcodecs)
if(NOT (TARGET qcodec::opencv AND QCODEC_OPENCV_IMGPROC AND QCODEC_OPENCV_IMGCODECS))
  message(STATUS "Without OpenCV: no BMP, JPEG 2000, WebP or heat maps")
  return()
endif()

qcodec_plugin(opencv ${QCODEC_OPENCV_IMGCODECS} ${QCODEC_OPENCV_IMGPROC} ${QCODEC_OPENCV_CORE})
target_include_directories(qcodec_opencv_plugin SYSTEM PRIVATE ${QCODEC_OPENCV_INCLUDE})

qcodec_tests(opencv qcodec::opencv)
