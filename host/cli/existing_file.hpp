// What a file is that an output would replace.
#pragma once

#include <string>
#include <vector>

#include "hyperball/files.hpp"

namespace hyperball::cli {

/// By its start. The results of our own commands are no graphs, though most would load as one.
bool holds_graph(const std::string& path);

/// Leaves on a file, if its file system allows, a mark that the command of these words wrote it.
void mark_converted(const std::string& path, const std::vector<std::string>& words);
enum class Maker { unknown, other_command, this_command };
/// By that mark, unless the file has changed since.
Maker maker_of(const std::string& path, const std::vector<std::string>& words);

/// Whether most arcs of `part` are in `whole`, as after an earlier merge.
bool includes_part(const std::string& whole, const std::string& part, const LoadOptions& options,
                   Context context);

bool same_bytes(const std::string& one, const std::string& other);

}  // namespace hyperball::cli
