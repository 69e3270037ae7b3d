if(QCODEC_TESTS AND TARGET qcodec_libtiff_plugin)
  qcodec_tests(libtiff qcodec::tiff)
  add_dependencies(libtiff_test qcodec_plugins)
endif()
