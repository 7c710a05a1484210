// Makes the process fail with a cause, where its surroundings would end it without one.
#pragma once

#include "hyperball/context.hpp"

namespace hyperball::cli {

/// Before anything opens a file.
void prepare_process();

/// Lowers the threads, with a notice, to those that the system will start.
void limit_threads(Context& context);

}  // namespace hyperball::cli
