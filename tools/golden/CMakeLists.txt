qcodec_tests(golden qcodec_imageio)
if(TARGET golden_test)
  add_dependencies(golden_test qci-reference qcodec_plugins)
endif()
