if(TARGET qcodec_opencv_plugin)
  qcodec_tests(opencv qcodec::opencv)
endif()
