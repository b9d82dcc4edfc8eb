set(grammar_dir ${CMAKE_CURRENT_BINARY_DIR}/grammar)
add_custom_command(
  OUTPUT ${grammar_dir}/SLLexer.cpp ${grammar_dir}/SLLexer.h ${grammar_dir}/SLParser.cpp ${grammar_dir}/SLParser.h
  COMMAND ${SL_ANTLR} -Dlanguage=Cpp -no-listener -package grammar -Werror -o ${grammar_dir} SL.g4
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/syntax
  DEPENDS syntax/SL.g4
  COMMENT "Generating the parser"
  VERBATIM)

# Clang rejects one header of ANTLR 4.9 that nothing here needs, so the header that includes all is shadowed.
file(STRINGS ${ANTLR4_INCLUDE_DIR}/antlr4-runtime.h includes REGEX "^#include")
list(FILTER includes EXCLUDE REGEX InterpreterDataReader)
list(JOIN includes "\n" includes)
file(CONFIGURE OUTPUT ${grammar_dir}/antlr4-runtime.h CONTENT "#pragma once\n${includes}\n")

add_library(slc_grammar STATIC ${grammar_dir}/SLLexer.cpp ${grammar_dir}/SLParser.cpp)
target_include_directories(slc_grammar SYSTEM PUBLIC ${grammar_dir} ${ANTLR4_INCLUDE_DIR})
target_compile_options(slc_grammar PRIVATE -w)
target_link_libraries(slc_grammar PUBLIC antlr4_shared)

add_library(slc_frontend STATIC
  graph.cpp
  values/operations.cpp values/types.cpp
  source/diagnostic.cpp source/diagnostic_formats.cpp source/source.cpp source/suggestion.cpp
  syntax/expression_builder.cpp syntax/kiss2.cpp syntax/loader.cpp syntax/parser.cpp syntax/recovery.cpp
  syntax/syntax_errors.cpp syntax/tree_builder.cpp
  semantics/ast.cpp semantics/checker.cpp semantics/conditions.cpp semantics/conversions.cpp semantics/declarations.cpp
  semantics/evaluator.cpp semantics/expression_calls.cpp semantics/expression_signals.cpp semantics/expression_types.cpp
  semantics/expressions.cpp semantics/instances.cpp semantics/literals.cpp semantics/mentions.cpp semantics/operators.cpp
  semantics/recursion.cpp semantics/results.cpp semantics/scope.cpp semantics/shared_variables.cpp
  semantics/signatures.cpp semantics/statement_calls.cpp semantics/statements.cpp semantics/top_level.cpp)
target_include_directories(slc_frontend PUBLIC ${PROJECT_SOURCE_DIR})
target_compile_definitions(slc_frontend PUBLIC SLC_VERSION="${PROJECT_VERSION}")
target_link_libraries(slc_frontend PUBLIC slc_llvm slc_warnings slrt PRIVATE slc_grammar)
