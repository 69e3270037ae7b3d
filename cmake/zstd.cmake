# Defines qcodec_zstd: the system's libzstd or, for a target that has none, one built from source.

set(QCODEC_ZSTD_SOURCE "" CACHE PATH "An unpacked source of zstd, to build in place of libzstd")
if(QCODEC_ZSTD_SOURCE)
  set(zstd ${QCODEC_ZSTD_SOURCE}/lib)
  file(GLOB zstd_sources ${zstd}/common/*.c ${zstd}/decompress/*.c)
  add_library(qcodec_zstd STATIC ${zstd_sources})
  set_target_properties(qcodec_zstd PROPERTIES UNITY_BUILD OFF)
  target_compile_definitions(qcodec_zstd PRIVATE ZSTD_DISABLE_ASM)
  target_compile_options(qcodec_zstd PRIVATE -w)
  target_include_directories(qcodec_zstd SYSTEM PUBLIC ${zstd})
else()
  find_library(QCODEC_ZSTD NAMES zstd REQUIRED)
  add_library(qcodec_zstd INTERFACE)
  target_link_libraries(qcodec_zstd INTERFACE ${QCODEC_ZSTD})
endif()

# What only encodes or repairs is left out by the linker, and with it the calls to other libraries.
if(NOT EMSCRIPTEN)
  add_compile_options(-ffunction-sections -fdata-sections)
  add_link_options(LINKER:--gc-sections)
endif()
