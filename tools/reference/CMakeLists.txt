# qci-reference: a second decoder, written from docs/format alone. It links nothing of the library.

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_executable(qci-reference ${sources})
target_include_directories(qci-reference PRIVATE ${PROJECT_SOURCE_DIR})
find_library(QCODEC_ZSTD NAMES zstd REQUIRED)
target_link_libraries(qci-reference PRIVATE ${QCODEC_ZSTD})

foreach(name template_starts edges_starts bilevel_mix bilevel_mix2 gray_mix_weights)
  set(table ${PROJECT_SOURCE_DIR}/models/tables/${name}.bin)
  set(source ${CMAKE_CURRENT_BINARY_DIR}/${name}_table.cpp)
  set(script ${CMAKE_CURRENT_SOURCE_DIR}/embed.cmake)
  add_custom_command(OUTPUT ${source} DEPENDS ${table} ${script}
    COMMAND ${CMAKE_COMMAND} -DNAME=${name} -DINPUT=${table} -DOUTPUT=${source} -P ${script})
  target_sources(qci-reference PRIVATE ${source})
  set_source_files_properties(${source} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
endforeach()
