add_library(slc_cps STATIC
  builder.cpp conflicts.cpp core.cpp flow.cpp fold_values.cpp liveness.cpp lowering.cpp notation.cpp operand_values.cpp
  operands.cpp optimise.cpp print.cpp ranges.cpp shared_defs.cpp threads.cpp translate.cpp verify.cpp)
target_link_libraries(slc_cps PUBLIC slc_frontend)
