// Any input must either be refused with an `Error`, or give a graph that keeps every invariant.
#pragma once

#include <string>
#include <string_view>

namespace hyperball::test {

struct Fuzzed {
  bool accepted = false;
  std::string fault;  ///< Empty if the reader behaved.
};

/// `reader` is a format's name, "auto", or "nodes" for the files beside a graph. `flags` choose the options.
/// Files are written with `prefix` before their names.
Fuzzed fuzz_reader(const std::string& reader, std::string_view bytes, unsigned flags,
                   const std::string& prefix);

}  // namespace hyperball::test
