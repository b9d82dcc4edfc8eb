add_library(slc_test_support STATIC support/batch.cpp support/process.cpp support/random_program.cpp)
target_link_libraries(slc_test_support PUBLIC slc_driver)
target_compile_definitions(slc_test_support PUBLIC
  SLC_BINARY="$<TARGET_FILE:slc>" SLC_SOURCE_FOLDER="${PROJECT_SOURCE_DIR}" SLC_BUILD_FOLDER="${PROJECT_BINARY_DIR}")

add_executable(differential differential.cpp)
target_link_libraries(differential PRIVATE slc_test_support)
add_subdirectory(fuzz)
