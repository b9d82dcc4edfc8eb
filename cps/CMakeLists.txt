add_library(slc_cps STATIC
  core.cpp flow.cpp liveness.cpp notation.cpp operands.cpp optimise.cpp print.cpp translate.cpp verify.cpp)
target_link_libraries(slc_cps PUBLIC slc_frontend)
