# Defines qcodec::tiff, for <qcodec/tiff.h>, if libtiff is found.

find_package(TIFF QUIET)
if(TIFF_FOUND AND NOT TARGET qcodec::tiff)
  add_library(qcodec::tiff INTERFACE IMPORTED GLOBAL)
  set_target_properties(qcodec::tiff PROPERTIES
    INTERFACE_INCLUDE_DIRECTORIES "${TIFF_INCLUDE_DIRS}"
    INTERFACE_LINK_LIBRARIES "qcodec::qcodec;${TIFF_LIBRARIES}")
endif()
