# What the developers' tools share.
find_library(QCODEC_JBIG jbig REQUIRED)

qcodec_layer(tool_support qcodec_imageio ${QCODEC_JBIG})
