find_package(hwy REQUIRED)

qcodec_layer(models qcodec_codec)
qcodec_embed_tables(qcodec_models)
target_link_libraries(qcodec_models PRIVATE hwy::hwy)
target_compile_definitions(qcodec_models PRIVATE HWY_COMPILE_ALL_ATTAINABLE
                           HWY_DISABLED_TARGETS=HWY_SSSE3)
