# tools/viewer.sh builds this with Emscripten. Other builds only let the linters see the sources.

file(GLOB sources CONFIGURE_DEPENDS decoder/*.cpp)
if(NOT EMSCRIPTEN)
  add_library(qcodec_viewer OBJECT EXCLUDE_FROM_ALL ${sources})
  target_link_libraries(qcodec_viewer PRIVATE qcodec_restore)
  return()
endif()

# Highway 1.0 cannot shift each 64-bit lane by its own count in WebAssembly. Only encoders need it.
set_source_files_properties(../../models/bilevel/pel_sample.cpp TARGET_DIRECTORY qcodec_models
                            PROPERTIES COMPILE_DEFINITIONS HWY_COMPILE_ONLY_SCALAR)

# Besides restoring: the layout of TIFF and PNM pages that are carried, which no browser reads, and
# the salvaging of JPEG.
set(readers tiff/meaning tiff/page pnm/image jpeg/mosaic jpeg/salvage jpeg/parser/markers
    jpeg/parser/scan_reader jpeg/parser/survey jpeg/parser/unit_decoder)
list(TRANSFORM readers REPLACE ".+" "${PROJECT_SOURCE_DIR}/imageio/\\0.cpp")
add_library(viewer_readers STATIC ${readers})
target_compile_options(viewer_readers PRIVATE -O1)
target_link_libraries(viewer_readers PUBLIC qcodec_restore)

set(imports ${CMAKE_CURRENT_SOURCE_DIR}/decoder/imports.js)
add_executable(decoder ${sources})
target_compile_options(decoder PRIVATE -O1) # The library does the work.
target_link_libraries(decoder PRIVATE viewer_readers)
# Above -O1, linking runs Binaryen, which takes as long as a fifth of the compiling.
target_link_options(decoder PRIVATE -O1 --no-entry --js-library ${imports}
  -sMODULARIZE -sENVIRONMENT=worker -sFILESYSTEM=0 -sDYNAMIC_EXECUTION=0 -sALLOW_MEMORY_GROWTH
  -sEXPORTED_FUNCTIONS=_viewer_open,_viewer_page,_viewer_source)
set_target_properties(decoder PROPERTIES LINK_DEPENDS ${imports})
