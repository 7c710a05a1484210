// File names, descriptors and read-only mappings.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace hyperball {

/// Throws "cannot ACTION PATH: the reason for `code`".
[[noreturn]] void fail_on_file(std::string_view action, std::string_view path, int code);

bool is_folder(const std::string& path);
bool is_regular_file(const std::string& path);

/// A name's ending in lower case and without its dot, looking past any compression: "csv" for "a.CSV.gz".
std::string format_ending(std::string_view path);
/// What follows the last point, in lower case.
std::string last_ending(std::string_view path);
/// "gz", "zst" or nothing.
std::string compression_ending(std::string_view path);

/// Throws if the name of an output promises a compression that we do not write, or such a format, unless the
/// format has been `chosen` by name.
void refuse_foreign_ending(std::string_view path, bool chosen);

/// What follows the last slash.
inline std::string_view last_name(std::string_view path) { return path.substr(path.rfind('/') + 1); }
/// Whether a file of this name is no part of a graph: a hidden one, a backup, a README, or one that starts with
/// _.
bool is_aside(std::string_view name);
/// KONECT puts meta.NAME and others of that form beside out.NAME, which alone holds arcs.
void drop_konect_companions(std::vector<std::string>& paths);
/// By name, with numbers in numeric order.
void sort_parts(std::vector<std::string>& paths);

constexpr std::string_view delta_advice =
    "is a Delta Lake table, whose files also hold deleted rows; write it out as plain Parquet";

/// Replaces each folder with its files, and those in its folders such as year=2024.
std::vector<std::string> part_files(const std::vector<std::string>& paths);

/// Neo4j's header has a file of its own.
bool names_a_header(std::string_view path);

/// Spark and others leave the columns that they partition by out of the parts, and name folders KEY=VALUE.
struct FolderKey {
  std::string name;
  std::string value;  ///< Empty if it is missing.
};
/// Those of the folders right above a file, the outermost first.
std::vector<FolderKey> folder_keys(std::string_view path);

class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(other.release()) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor();

  [[nodiscard]] int get() const { return number_; }
  int release() { return std::exchange(number_, -1); }

 private:
  int number_;
};

/// A whole file in the address space. At least a page of zeros follows it, so that decoders may read ahead.
struct MappedFile {
  explicit MappedFile(const std::string& path);

  std::shared_ptr<const std::uint8_t> bytes;
  std::uint64_t size = 0;
};

}  // namespace hyperball
