# `qcodec` itself is always built. Every other folder here holds a developer's tool.
set(QCODEC_SKIPPED_TOOLS "" CACHE STRING "Folders of tools/ that are not to be built")

file(GLOB tools CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */CMakeLists.txt)
foreach(tool ${tools})
  cmake_path(GET tool PARENT_PATH folder)
  if(folder STREQUAL "qcodec" OR (QCODEC_DEV_TOOLS AND NOT folder IN_LIST QCODEC_SKIPPED_TOOLS))
    add_subdirectory(${folder})
  endif()
endforeach()
