// Keeps an output from replacing a file that is read.
#pragma once

#include <string>
#include <vector>

namespace hyperball {

/// Throws if `output` is one of the `named` files, or a part, an archive or a WebGraph file behind one of them.
void refuse_to_replace(const std::vector<std::string>& named, const std::string& output);

}  // namespace hyperball
