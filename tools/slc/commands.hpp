// The commands of slc. Each returns its exit status, or throws `Refusal` or `Misuse`.
#pragma once

#include "tools/slc/session.hpp"

namespace slc {

ExitStatus check(Session& session);
ExitStatus run(Session& session);
ExitStatus build(Session& session);
ExitStatus generate(Session& session);
ExitStatus exportForm(Session& session);
ExitStatus importMachine(Session& session);
ExitStatus equiv(Session& session);
ExitStatus verify(Session& session);
ExitStatus format(Session& session);

} // namespace slc
