# What the developers' tools share.
find_library(QCODEC_JBIG jbig REQUIRED)

qcodec_layer(tool_support qcodec_imageio ${QCODEC_JBIG})
if(TARGET tool_support_test)
  target_link_libraries(tool_support_test PRIVATE imageio_test_support)
endif()
