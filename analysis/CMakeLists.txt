add_library(slc_analysis STATIC
  gates.cpp intervals.cpp outline.cpp warnings.cpp)
target_link_libraries(slc_analysis PUBLIC slc_cps)
