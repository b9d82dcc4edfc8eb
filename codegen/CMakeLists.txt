function(slc_embed function root)
  list(TRANSFORM ARGN PREPEND ${root}/ OUTPUT_VARIABLE paths)
  add_custom_command(
    OUTPUT ${function}.cpp
    COMMAND ${CMAKE_COMMAND} -DFUNCTION=${function} -DROOT=${root} "-DFILES=${ARGN}"
            -DOUTPUT=${CMAKE_CURRENT_BINARY_DIR}/${function}.cpp -P ${PROJECT_SOURCE_DIR}/cmake/EmbedFiles.cmake
    DEPENDS ${paths} ${PROJECT_SOURCE_DIR}/cmake/EmbedFiles.cmake
    VERBATIM)
endfunction()

set(runtime_dir ${PROJECT_SOURCE_DIR}/runtime)
file(GLOB_RECURSE runtime_files RELATIVE ${runtime_dir} CONFIGURE_DEPENDS ${runtime_dir}/*.hpp ${runtime_dir}/*.cpp)
slc_embed(runtimeFiles ${runtime_dir} ${runtime_files})
slc_embed(reservedNames ${CMAKE_CURRENT_SOURCE_DIR} reserved_names.txt)

add_library(slc_codegen STATIC
  backend.cpp embedding.cpp footprint.cpp naming.cpp patterns.cpp type_names.cpp
  function_code.cpp line_directives.cpp stack.cpp value_code.cpp writer.cpp
  circuit/circuit_code.cpp circuit/circuit_plan.cpp circuit/circuit_sleep.cpp
  embedding/flat_code.cpp embedding/host_functions.cpp embedding/host_names.cpp embedding/host_signals.cpp
  embedding/arduino.cpp embedding/host_types.cpp embedding/pattern.cpp
  direct/direct_code.cpp direct/ending_code.cpp direct/estimates.cpp direct/lifetimes.cpp
  direct/move_code.cpp direct/moves.cpp direct/plan.cpp direct/preparation.cpp direct/record.cpp direct/repetition.cpp
  direct/schedule.cpp direct/sequence_code.cpp direct/signal_code.cpp direct/stack_use.cpp direct/states.cpp direct/substitution.cpp
  direct/thread_scope.cpp direct/unfolding.cpp direct/word_code.cpp
  export/dot.cpp export/exchange_formats.cpp export/mealy_source.cpp
  scheduler/adaptation.cpp scheduler/decision_code.cpp scheduler/frame_code.cpp scheduler/slots.cpp scheduler/step_code.cpp
  scheduler/frame_plan.cpp scheduler/scheduler_code.cpp scheduler/thread_code.cpp scheduler/wait_code.cpp
  scheduler/outlook_code.cpp
  table/table_code.cpp table/table_sleep.cpp
  reservedNames.cpp runtimeFiles.cpp)
target_link_libraries(slc_codegen PUBLIC slc_analysis)
