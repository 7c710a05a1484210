// Files within zip, tar and 7z archives, which go by paths such as graph.zip/edges.txt. Nothing is unpacked to
// disk.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "host/io/bytes/byte_source.hpp"

namespace hyperball {

/// The bytes of a file, of a member of an archive, or of standard input for "-", unpacked. An archive by itself
/// stands for its only data file.
std::unique_ptr<ByteSource> open_bytes(const std::string& path);

/// The file that holds `path`: the archive, or else the path itself.
std::string holding_file(const std::string& path);

/// The paths of the data files in an archive, or in a folder of one; only `path` if it is neither, or is a
/// pipe. READMEs and the like are left out.
std::vector<std::string> archive_members(const std::string& path);
/// Throws, with a list, unless the `members` of `path` are one graph.
void require_one_graph(const std::string& path, const std::vector<std::string>& members);

}  // namespace hyperball
