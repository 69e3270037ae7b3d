# `qcodec` itself is always built. Every other folder here holds a developer's tool.
file(GLOB tools CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */CMakeLists.txt)
foreach(tool ${tools})
  cmake_path(GET tool PARENT_PATH folder)
  if(QCODEC_DEV_TOOLS OR folder STREQUAL "qcodec")
    add_subdirectory(${folder})
  endif()
endforeach()
