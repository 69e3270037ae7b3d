option(QCODEC_OPENCV "Build the OpenCV plug-in, if OpenCV is found" ${PROJECT_IS_TOP_LEVEL})
if(NOT QCODEC_OPENCV)
  return()
endif()

find_path(QCODEC_OPENCV_INCLUDE opencv2/core.hpp PATH_SUFFIXES opencv4)
find_library(QCODEC_OPENCV_CORE opencv_core)
find_library(QCODEC_OPENCV_IMGPROC opencv_imgproc)
find_library(QCODEC_OPENCV_IMGCODECS opencv_imgcodecs)
if(NOT (QCODEC_OPENCV_INCLUDE AND QCODEC_OPENCV_CORE AND QCODEC_OPENCV_IMGPROC
        AND QCODEC_OPENCV_IMGCODECS))
  message(STATUS "Without OpenCV: no BMP, JPEG 2000, WebP or heat maps")
  return()
endif()

qcodec_plugin(opencv ${QCODEC_OPENCV_IMGCODECS} ${QCODEC_OPENCV_IMGPROC} ${QCODEC_OPENCV_CORE})
target_include_directories(qcodec_opencv_plugin SYSTEM PRIVATE ${QCODEC_OPENCV_INCLUDE})
