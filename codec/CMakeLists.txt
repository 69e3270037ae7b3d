# Header-only, so that models inline the coders and users can take them on their own.
add_library(qcodec_codec INTERFACE)
target_include_directories(qcodec_codec INTERFACE ${PROJECT_SOURCE_DIR})
qcodec_tests(codec qcodec_codec)
