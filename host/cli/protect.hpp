// Without --force, a command that reads a graph destroys none but those that convert wrote.
#pragma once

#include "host/cli/arguments.hpp"
#include "kernels/common/no_copy.hpp"

namespace hyperball::cli {

/// For files that need not exist yet.
bool same_place(const std::string& a, const std::string& b);
/// Throws if `output` is one of the files to be read.
void protect_inputs(const Arguments& arguments, const std::string& output);
/// Throws if results would replace a graph, as after `centrality -o *.txt`.
void protect_graph(const Arguments& arguments, const std::string& output);

/// After `convert *.txt`, the shell's last match stands where the output should. If that is likely, this
/// refuses. If it is only possible, the old file is kept beside the new one.
class Replacement : NoCopy {
 public:
  /// The operands are the inputs.
  Replacement(const Arguments& arguments, std::string output);
  /// Without `finish`, the output is as it was, so no copy is left.
  ~Replacement();

  /// Once the output is written.
  void finish();

 private:
  const Arguments& arguments_;
  std::string output_;
  std::string kept_;
};

}  // namespace hyperball::cli
