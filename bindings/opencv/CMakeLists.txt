find_library(QCODEC_OPENCV_IMGPROC opencv_imgproc)
find_library(QCODEC_OPENCV_IMGCODECS opencv_imgcodecs)
if(NOT (TARGET qcodec::opencv AND QCODEC_OPENCV_IMGPROC AND QCODEC_OPENCV_IMGCODECS))
  message(STATUS "Without OpenCV: no BMP, JPEG 2000, WebP or heat maps")
  return()
endif()

qcodec_sources(sources)
add_library(qcodec_opencv_plugin MODULE ${sources})
target_include_directories(qcodec_opencv_plugin SYSTEM PRIVATE ${QCODEC_OPENCV_INCLUDE})
target_link_libraries(qcodec_opencv_plugin PRIVATE qcodec_codec ${QCODEC_OPENCV_IMGCODECS}
                      ${QCODEC_OPENCV_IMGPROC} ${QCODEC_OPENCV_CORE})
target_link_options(qcodec_opencv_plugin PRIVATE
                    LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/../exports.map)
set_target_properties(qcodec_opencv_plugin PROPERTIES PREFIX "" OUTPUT_NAME qcodec-opencv
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/qcodec)

qcodec_tests(opencv qcodec::opencv)
