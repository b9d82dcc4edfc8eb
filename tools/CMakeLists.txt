add_library(slc_interpreter STATIC interpreter/interpreter.cpp interpreter/locals.cpp interpreter/signal_block.cpp)
target_link_libraries(slc_interpreter PUBLIC slc_frontend)

add_library(slc_formatter STATIC format/format.cpp format/layout.cpp format/pieces.cpp format/spelling.cpp)
target_link_libraries(slc_formatter PUBLIC slc_frontend)

slc_embed(pageFiles ${CMAKE_CURRENT_SOURCE_DIR}/viewer/page page.html page.css run.js waveform.js page.js)
add_library(slc_driver STATIC
  slc/compilation.cpp slc/compile_commands.cpp slc/depfile.cpp slc/equiv_command.cpp slc/exchange_commands.cpp
  slc/format_command.cpp slc/inquiry.cpp slc/installation.cpp slc/native.cpp slc/options.cpp slc/outputs.cpp
  slc/ports.cpp slc/replay.cpp slc/run_command.cpp slc/sampling.cpp slc/session.cpp slc/toolchain.cpp
  slc/verify_command.cpp

  viewer/coverage.cpp viewer/history.cpp viewer/inspection.cpp viewer/listing.cpp viewer/page.cpp viewer/probes.cpp
  viewer/whereabouts.cpp pageFiles.cpp

  lsp/completion.cpp lsp/findings.cpp lsp/navigation.cpp lsp/protocol.cpp lsp/rename.cpp lsp/server.cpp
  lsp/snapshot.cpp lsp/transport.cpp lsp/workspace.cpp)
target_link_libraries(slc_driver PUBLIC slc_codegen slc_formatter slc_interpreter PRIVATE Boost::program_options)
file(RELATIVE_PATH library_folder ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
file(RELATIVE_PATH data_folder ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR})
set_property(SOURCE slc/installation.cpp PROPERTY COMPILE_DEFINITIONS
             SLC_LIBRARY_FOLDER="${library_folder}" SLC_DATA_FOLDER="${data_folder}")

# The build tree has the library of SL where an installed one does.
file(GLOB library_sources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/lib/std/*.sl)
foreach(path IN LISTS library_sources)
  configure_file(${PROJECT_SOURCE_DIR}/${path} ${PROJECT_BINARY_DIR}/share/slc/${path} COPYONLY)
endforeach()

add_executable(slc slc/main.cpp)
target_link_libraries(slc PRIVATE slc_driver)
