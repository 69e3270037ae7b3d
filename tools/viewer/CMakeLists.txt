# tools/viewer.sh builds this with Emscripten. Other builds only let the linters see the sources.

if(NOT EMSCRIPTEN)
  add_library(qcodec_viewer OBJECT EXCLUDE_FROM_ALL decoder.cpp)
  target_link_libraries(qcodec_viewer PRIVATE qcodec_restore)
  return()
endif()

# Highway 1.0 cannot shift each 64-bit lane by its own count in WebAssembly. Only encoders need it.
set_source_files_properties(../../models/bilevel/pel_sample.cpp TARGET_DIRECTORY qcodec_models
                            PROPERTIES COMPILE_DEFINITIONS HWY_COMPILE_ONLY_SCALAR)

add_executable(decoder decoder.cpp)
target_link_libraries(decoder PRIVATE qcodec_restore)
target_link_options(decoder PRIVATE --no-entry --js-library ${CMAKE_CURRENT_SOURCE_DIR}/imports.js
  -sMODULARIZE -sEXPORT_NAME=createDecoder -sSINGLE_FILE -sENVIRONMENT=worker -sFILESYSTEM=0
  -sDYNAMIC_EXECUTION=0 -sALLOW_MEMORY_GROWTH -sEXPORTED_RUNTIME_METHODS=UTF8ToString
  -sEXPORTED_FUNCTIONS=_viewer_open,_viewer_decode,_viewer_source,_viewer_bytes)
set_target_properties(decoder PROPERTIES LINK_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/imports.js)
