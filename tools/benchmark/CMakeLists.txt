# The peers are linked here and nowhere else.
find_package(CLI11 2.1 REQUIRED)
find_package(TIFF REQUIRED)
find_package(PNG REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(peers REQUIRED IMPORTED_TARGET charls libjxl)

qcodec_sources(sources)
add_executable(qcodec-benchmark ${sources})
target_link_libraries(qcodec-benchmark PRIVATE qcodec_tool_support CLI11::CLI11 TIFF::TIFF PNG::PNG
                      PkgConfig::peers)
set_source_files_properties(main.cpp PROPERTIES COMPILE_OPTIONS -O1) # Nothing in it is timed.

add_executable(qcodec-benchmark-deflate deflate/main.cpp)
target_link_libraries(qcodec-benchmark-deflate PRIVATE qcodec_tool_support)

if(QCODEC_TESTS)
  add_test(NAME benchmark.round_trips_every_codec COMMAND qcodec-benchmark --best --repeats 1
           ${PROJECT_SOURCE_DIR}/testdata/page.tif ${PROJECT_SOURCE_DIR}/testdata/gray.png)
  add_test(NAME benchmark.runs_whole_jobs COMMAND qcodec-benchmark --jobs --repeats 1
           --megapels 0.1 --threads 2 --earlier $<TARGET_FILE:qcodec>
           ${PROJECT_SOURCE_DIR}/testdata/page.tif ${PROJECT_SOURCE_DIR}/testdata/gray.png)
endif()
