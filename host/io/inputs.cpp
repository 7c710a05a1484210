#include "host/io/inputs.hpp"

#include <fmt/core.h>

#include <filesystem>

#include "host/base/words.hpp"
#include "host/io/bytes/archives.hpp"
#include "host/io/bytes/paths.hpp"
#include "host/io/formats/formats.hpp"
#include "host/io/node_files.hpp"
#include "hyperball/error.hpp"

namespace hyperball {

void refuse_to_replace(const std::vector<std::string>& named, const std::string& output) {
  if (!is_regular_file(output)) return;
  std::vector<std::string> inputs;
  for (const std::string& path : named) {
    if (path.empty()) continue;
    for (const std::string& file : part_files({split_columns(path).path})) {
      inputs.push_back(file == "-" ? "/dev/stdin" : holding_file(file));
      const std::optional<std::string> basename = webgraph_basename(file, false);
      for (const char* ending : {".graph", ".properties", ".offsets"}) {
        if (basename) inputs.push_back(*basename + ending);
      }
    }
  }
  for (const std::string& input : inputs) {
    if (std::error_code ignored; std::filesystem::equivalent(output, input, ignored))
      throw UsageError(fmt::format("writing {} would replace an input", printable(output)));
  }
}

}  // namespace hyperball
