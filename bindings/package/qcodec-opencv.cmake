# Defines qcodec::opencv, for <qcodec/opencv.hpp>, if OpenCV's core is found. OpenCV's own CMake
# package is not used, because Debian ships it only with all of OpenCV.

find_path(QCODEC_OPENCV_INCLUDE opencv2/core.hpp PATH_SUFFIXES opencv4)
find_library(QCODEC_OPENCV_CORE opencv_core)

if(QCODEC_OPENCV_INCLUDE AND QCODEC_OPENCV_CORE AND NOT TARGET qcodec::opencv)
  add_library(qcodec::opencv INTERFACE IMPORTED GLOBAL)
  set_target_properties(qcodec::opencv PROPERTIES
    INTERFACE_COMPILE_FEATURES cxx_std_17
    INTERFACE_INCLUDE_DIRECTORIES "${QCODEC_OPENCV_INCLUDE}"
    INTERFACE_LINK_LIBRARIES "qcodec::qcodec;${QCODEC_OPENCV_CORE}")
endif()
