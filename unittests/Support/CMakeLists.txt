carl_add_unittest(CarlSupportTests SourceTextTest.cpp SupportTest.cpp
  LINK CarlSupport)
