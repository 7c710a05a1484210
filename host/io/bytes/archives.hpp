// Files within zip, tar and 7z archives, which go by paths such as graph.zip/edges.txt.
#pragma once

#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "host/io/bytes/byte_source.hpp"

namespace hyperball {

/// The bytes of a file, of a member of an archive, or of standard input for "-", unpacked. An archive by itself
/// stands for its only data file.
std::unique_ptr<ByteSource> open_bytes(const std::string& path);

/// Opens parts as `open_bytes` does, but goes through an archive only once. A part that it passes before its
/// turn waits in a temporary file.
class PartOpener : NoCopy {
 public:
  PartOpener(std::span<const std::string> paths, const Context& context);
  ~PartOpener();

  /// One of the paths. The source before it must no longer be read.
  std::unique_ptr<ByteSource> open(const std::string& path);

 private:
  struct Walk;

  const Context& context_;
  std::map<std::string, std::size_t> left_;  ///< How often each path is still to come.
  std::unique_ptr<Walk> walk_;
};

std::unique_ptr<ByteSource> held_in_memory(const std::string& name, std::string bytes);

/// The file that holds `path`: the archive, or else the path itself.
std::string holding_file(const std::string& path);

/// The paths of the data files in an archive, or in a folder of one; only `path` if it is neither, or is a
/// pipe. READMEs and the like are left out.
std::vector<std::string> archive_members(const std::string& path);
/// Throws, with a list, unless the `members` of `path` are one graph.
void require_one_graph(const std::string& path, const std::vector<std::string>& members);

}  // namespace hyperball
