#include "frontend/semantics/instances.hpp"

#include "frontend/limits.hpp"
#include "frontend/semantics/recursion.hpp"

#include <llvm/Support/SaveAndRestore.h>

namespace slc {
namespace {

std::optional<Note> originOf(const syntax::Routine& def, const ConstArguments& arguments, Location call) {
  if (!call.known()) return std::nullopt;
  std::string text = "in this call of " + quote(def.name.text);
  llvm::StringRef separator = " with ";
  for (const auto& [parameter, argument] : llvm::zip(def.parameters, arguments))
    if (argument)
      text +=
          (std::exchange(separator, ", ") + parameter.declared.ref.name.text + " = " + llvm::Twine(*argument))
              .str();
  return Note{call, text};
}

} // namespace

Instances::Instances(TopLevel& top) : top_(top), firstParameter_{0}, placeTaken_(top.tree.defs.size()) {
  top.program.defs.resize(top.tree.defs.size());
  for (const ast::DefId id : top.program.defs.ids()) {
    instances_.push_back({id, id.index, {}, signatureOf(id.index, {}), {}});
    firstParameter_.push_back(firstParameter_.back() + top.tree.defs[id.index].parameters.size());
  }
  needed_.resize(firstParameter_.back());
}

Signature Instances::signatureOf(std::uint32_t written, const ConstArguments& arguments) {
  Scope scope(top_);
  ExpressionChecker expressions(top_, scope);
  return checkSignature(top_.tree.defs[written], arguments, expressions, scope, top_);
}

bool Instances::needs(std::uint32_t written, std::size_t parameter) const {
  return needed_[firstParameter_[written] + parameter];
}

bool Instances::needsAny(std::uint32_t written) const {
  return needed_.find_first_in(firstParameter_[written], firstParameter_[written + 1]) != -1;
}

const Instances::Instance* Instances::request(std::uint32_t written, ConstArguments arguments,
                                              Location call) {
  if (!needsAny(written)) return &general(written);
  const Instance*& known = requested_[{written, arguments}];
  if (known != nullptr) return known;
  if (placeTaken_[written] && top_.program.defs.size() >= limits::instances) {
    top_.report(Code::Limit, call,
                "with this call the program has more than " + counted(limits::instances, "def") +
                    ", counting each once for each set of const arguments");
    return nullptr;
  }
  const syntax::Routine& def = top_.tree.defs[written];
  // No part of a tree takes less than a few bytes of text.
  constexpr std::uint32_t bytesInAPart = 4;
  if (placeTaken_[written] && !top_.expand(def.whole.length / bytesInAPart, call)) return nullptr;

  const std::optional<Note> origin = originOf(def, arguments, call);
  const llvm::SaveAndRestore within(top_.origin, origin);

  const ast::DefId id = placeTaken_[written] ? top_.program.defs.add({}) : ast::DefId{written};
  placeTaken_.set(written);
  Signature signature = signatureOf(written, arguments);
  known = &instances_.emplace_back(Instance{id, written, std::move(arguments), std::move(signature), origin});
  queue_.push_back(known);
  return known;
}

void Instances::markNeeded(std::uint32_t written, const std::set<ast::LocalId>& parameters) {
  for (const ast::LocalId parameter : parameters)
    neededDirectly_.push_back(firstParameter_[written] + parameter.index);
}

bool Instances::queueCallers() {
  if (neededDirectly_.empty()) return false;
  Graph passedFrom(needed_.size());
  for (const ast::DefId id : top_.program.defs.ids()) {
    const ast::Def& caller = top_.program.defs[id];
    ast::forEachStmt(caller.body, [&](const ast::Stmt& stmt) {
      const auto* call = std::get_if<ast::Call>(&stmt.node);
      for (std::uint32_t i = 0; call != nullptr && i < call->arguments.size(); ++i) {
        const auto* number = std::get_if<ast::Expr>(&call->arguments[i]);
        if (number == nullptr) continue;
        for (const ast::Expr::Step& step : number->steps)
          if (step.kind == ast::Expr::Step::Local && step.local.index < caller.parameters.size())
            passedFrom.addEdge(firstParameter_[call->def.index] + i,
                               firstParameter_[id.index] + step.local.index);
      }
    });
  }
  needed_ = passedFrom.reachableFrom(neededDirectly_);

  const Graph calls = callGraph(top_.program);
  for (Graph::Node caller = 0; caller < calls.size(); ++caller)
    if (!needsAny(caller) &&
        llvm::any_of(calls.successors(caller), [&](Graph::Node callee) { return needsAny(callee); }))
      queue_.push_back(&general(caller));
  return true;
}

const Instances::Instance* Instances::takeQueued() {
  for (; queue_.empty() && nextUncalled_ < placeTaken_.size(); ++nextUncalled_)
    if (!placeTaken_[nextUncalled_])
      request(nextUncalled_, ConstArguments(top_.tree.defs[nextUncalled_].parameters.size()), {});
  if (queue_.empty()) return nullptr;
  const Instance* next = queue_.front();
  queue_.pop_front();
  return next;
}

} // namespace slc
