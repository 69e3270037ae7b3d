# Each component of the installation becomes a Debian package.

set(CPACK_GENERATOR DEB)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_PACKAGE_CONTACT "The qcodec project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_LIST_DIR}/require_viewer.cmake)
set(CPACK_COMPONENTS_ALL "")

macro(qcodec_package component name section description)
  string(TOUPPER ${component} key)
  list(APPEND CPACK_COMPONENTS_ALL ${component})
  set(CPACK_DEBIAN_${key}_PACKAGE_NAME ${name})
  set(CPACK_DEBIAN_${key}_PACKAGE_SECTION ${section})
  set(CPACK_DEBIAN_${key}_DESCRIPTION "${description}")
  set(CPACK_DEBIAN_${key}_PACKAGE_DEPENDS "libqcodec1 (= ${PROJECT_VERSION})")
endmacro()

qcodec_package(program qcodec graphics
               "Compresses fax, gray and colour scans to .qci, and restores them.")
qcodec_package(library libqcodec1 libs "The shared library, with plug-ins for TIFF, JPEG and PDF.")
qcodec_package(development libqcodec-dev libdevel "Headers for C, C++, OpenCV and libtiff.")
if(TARGET qcodec_opencv_plugin)
  qcodec_package(opencv qcodec-opencv graphics
                 "The plug-in for JPEG 2000, WebP, compressed BMP and heat maps.")
endif()
if(TARGET qcodec_python)
  qcodec_package(python python3-qcodec python "The Python package, for NumPy, Pillow and Dask.")
  set(python ${Python3_VERSION_MAJOR}.${Python3_VERSION_MINOR})
  string(APPEND CPACK_DEBIAN_PYTHON_PACKAGE_DEPENDS ", python${python}, python3-numpy")
  set(CPACK_DEBIAN_PYTHON_PACKAGE_SUGGESTS "python3-pil, python3-distributed, qcodec-opencv")
endif()

unset(CPACK_DEBIAN_LIBRARY_PACKAGE_DEPENDS)
set(CPACK_DEBIAN_LIBRARY_PACKAGE_CONTROL_EXTRA ${CMAKE_CURRENT_LIST_DIR}/triggers)
set(CPACK_DEBIAN_LIBRARY_PACKAGE_RECOMMENDS poppler-utils)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SUGGESTS qcodec-opencv)
set(CPACK_DEBIAN_LIBRARY_PACKAGE_SUGGESTS qcodec-opencv)
set(CPACK_DEBIAN_DEVELOPMENT_PACKAGE_SUGGESTS "libtiff-dev, libopencv-core-dev")

# Release 1 had all these files in one package.
foreach(key LIBRARY DEVELOPMENT OPENCV)
  set(CPACK_DEBIAN_${key}_PACKAGE_REPLACES "qcodec (<< 1.1)")
  set(CPACK_DEBIAN_${key}_PACKAGE_BREAKS "qcodec (<< 1.1)")
endforeach()

include(CPack)
