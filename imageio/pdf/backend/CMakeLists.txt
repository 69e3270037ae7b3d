find_library(QCODEC_QPDF_LIBRARY qpdf)
find_path(QCODEC_QPDF_INCLUDE qpdf/QPDF.hh)
if(NOT (QCODEC_QPDF_LIBRARY AND QCODEC_QPDF_INCLUDE))
  message(STATUS "Without qpdf: PDFs can be restored and written, but not encoded")
  return()
endif()

find_package(ZLIB REQUIRED)
qcodec_plugin(qpdf ${QCODEC_QPDF_LIBRARY} ZLIB::ZLIB)
target_include_directories(qcodec_qpdf_plugin SYSTEM PRIVATE ${QCODEC_QPDF_INCLUDE})
target_compile_definitions(qcodec_qpdf_plugin PRIVATE POINTERHOLDER_TRANSITION=4)

# Clang cannot compile qpdf 11's JSON.hh as C++20.
set_target_properties(qcodec_qpdf_plugin PROPERTIES CXX_STANDARD 17)
