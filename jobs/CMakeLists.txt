qcodec_layer(jobs qcodec_imageio)
if(TARGET jobs_test)
  target_link_libraries(jobs_test PRIVATE imageio_test_support)
endif()
