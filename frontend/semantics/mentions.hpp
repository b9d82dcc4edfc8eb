// The top-level names that a declaration mentions, by which declarations are put in order.
#pragma once

#include "frontend/syntax/tree.hpp"

#include <llvm/ADT/STLFunctionalExtras.h>

namespace slc {

/// `asType` tells that the name stands where only a type can.
using MentionVisitor = llvm::function_ref<void(const Name& name, bool asType)>;

void forEachMention(const syntax::Const& constant, MentionVisitor visit);
void forEachMention(const syntax::TypeDefinition& type, MentionVisitor visit);
/// Of a fn or an extern. What its locals hide is left out.
void forEachMention(const syntax::Routine& function, MentionVisitor visit);

} // namespace slc
