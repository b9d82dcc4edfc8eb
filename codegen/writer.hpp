// Lines of C++, indented.
#pragma once

#include "frontend/source/source.hpp"

#include <llvm/ADT/ArrayRef.h>
#include <llvm/ADT/STLFunctionalExtras.h>
#include <llvm/ADT/Twine.h>

namespace slc::codegen {

class Writer {
public:
  explicit Writer(unsigned depth = 0) : depth_(depth) {}

  void line(const llvm::Twine& text = "");
  /// A statement, without its braces if it is a block: on a line of its own it needs none.
  void statement(llvm::StringRef text) { line(text.consume_front("{ ") ? text.drop_back(2) : text); }
  /// One level further out, as for a label.
  void outdented(const llvm::Twine& text);
  /// `head {`, the body, and `}` with the tail after it.
  void block(const llvm::Twine& head, llvm::function_ref<void()> body, llvm::StringRef tail = "");
  /// Lines that another writer has indented.
  void paste(llvm::StringRef lines) { text_ += lines; }
  /// The items with commas, as many to a line as fit.
  void list(llvm::ArrayRef<std::string> items);
  /// Quotes the line of the source, unless that quote still holds: until another, an empty line, or the
  /// end of its block. `-g` assigns the code in between to the line (see line_directives.cpp).
  void quoteSource(const Sources& sources, Location where);

  std::string take() { return std::move(text_); }

private:
  std::string text_;
  unsigned depth_;
  std::pair<std::uint32_t, std::uint32_t> lastQuoted_{Location::nowhere, 0};
};

/// The name of a file in a quote: without its folder, and numbered if an earlier one has the same.
std::string quotedName(const Sources& sources, std::uint32_t file);
/// `text` made safe to follow `//`: it cannot end the comment, continue it or draw a warning.
std::string commentText(llvm::StringRef text);
/// `if (test)`, with one pair of brackets: Clang warns of a second round a comparison.
std::string ifHead(llvm::StringRef test);
/// An expression made safe beside any binary operator. Each of its own must have blanks around it.
std::string asOperand(llvm::StringRef text);
std::string stringLiteral(llvm::StringRef text);
std::string hex(std::uint64_t value);
/// How many bits it takes to write the number.
unsigned bitsFor(std::uint64_t largest);
/// The narrowest `std::uintN_t` with so many bits.
std::string unsignedType(unsigned bits);
unsigned bytesOfUnsigned(unsigned bits);

} // namespace slc::codegen
