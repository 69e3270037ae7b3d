# find_package(qcodec) gives qcodec::qcodec and qcodec::coders and, with OpenCV and libtiff,
# qcodec::opencv and qcodec::tiff.

include("${CMAKE_CURRENT_LIST_DIR}/qcodec-targets.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/qcodec-opencv.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/qcodec-tiff.cmake")

foreach(_qcodec_component IN LISTS qcodec_FIND_COMPONENTS)
  if(qcodec_FIND_REQUIRED_${_qcodec_component} AND NOT TARGET qcodec::${_qcodec_component})
    set(qcodec_FOUND FALSE)
    set(qcodec_NOT_FOUND_MESSAGE "qcodec::${_qcodec_component} is not available")
  endif()
endforeach()
