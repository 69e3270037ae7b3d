qcodec_layer(jobs qcodec_imageio)
target_compile_options(qcodec_jobs PRIVATE $<$<CONFIG:Release>:-O1>) # It mostly waits for the disk.
if(TARGET jobs_test)
  target_link_libraries(jobs_test PRIVATE imageio_test_support)
endif()
