// hyperball convert

#include "host/base/words.hpp"
#include "host/cli/protect.hpp"
#include "host/cli/session.hpp"
#include "host/io/bytes/limits.hpp"

namespace hyperball::cli {

void run_convert(Session& session) {
  Arguments& arguments = session.arguments;
  if (arguments.operands.size() < 2) {
    throw UsageError(fmt::format("name a graph and the file to write, as in: {}", arguments.command->example));
  }
  const Stopwatch watch;
  const std::string path = arguments.operands.back();
  const std::string format = arguments.text("output-format");
  arguments.operands.pop_back();
  protect_inputs(arguments, path);
  Replacement replacement(arguments, path);
  if (const std::uint64_t budget = arguments.settings.context.memory;
      budget > 0 && budget < limits::least_convert_budget)
    session.context().notice("converting needs about 32 MiB at the least, and may exceed this --memory");
  if (arguments.settings.component == Component::all) {
    convert_graph(arguments.operands, path, arguments.settings.load, format, session.context());
  } else {
    save_graph(session.load(), path, format, session.context());
  }
  replacement.finish();
  if (path != "-") session.tell(fmt::format("wrote {} in {}", printable(path), duration(watch.seconds())));
}

}  // namespace hyperball::cli
